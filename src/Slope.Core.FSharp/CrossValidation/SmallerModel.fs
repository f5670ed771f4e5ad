/// Looks for a model with far fewer features than the chosen one, whose score is within the noise of that one's.
module internal Slope.Core.CrossValidation.SmallerModel

open Slope.Core

/// A list of this many features can be read as it is, and needs no shorter one.
[<Literal>]
let private ShortList = 10

/// The tuned lasso if that will do, and otherwise the choice of the one-standard-error rule. It must have at most half of
/// the chosen model's penalized features, and not none.
let find
    (plan: Plan)
    (control: Control)
    (chosen: Choice)
    (lassoWithinNoise: Choice option)
    (byOneStandardError: Candidate list)
    : Choice option =
    let kept = Set.ofList plan.Whole.Problem.Settings.Keep

    let size (choice: Choice) : int =
        (Fit.selected choice.Fit |> Array.filter (kept.Contains >> not)).Length

    seq {
        if size chosen > ShortList then
            yield! Option.toList lassoWithinNoise

            match byOneStandardError with
            | sparsest :: _ when sparsest.Score.Nonzeros < chosen.Candidate.Score.Nonzeros ->
                yield! Choice.refit plan control [ sparsest ] |> Result.toList
            | _ -> ()
    }
    |> Seq.tryFind (fun other -> size other > 0 && 2 * size other <= size chosen)
