/// Looks for a model with far fewer features than the chosen one, whose score is within the noise of that one's.
module internal Slope.Core.CrossValidation.SmallerModel

open Slope.Core

/// A list of this many features can be read as it is, and needs no shorter one.
[<Literal>]
let private ShortList = 10

/// The tuned lasso if it is within the noise, or else the choice of the one-standard-error rule. It must have at most
/// half of the chosen model's penalized features, and at least one.
let find (control: Control) (scores: Scores) (chosen: Choice) (lassoWithinNoise: Choice option) : Choice option =
    let size (choice: Choice) : int =
        (Array.except scores.Plan.Settings.Keep (Fit.selected choice.Fit)).Length

    seq {
        if size chosen > ShortList then
            yield! Option.toList lassoWithinNoise
            let sparsest = (OneStandardError.rank scores scores.Eligible).Head

            if sparsest.Score.Nonzeros < chosen.Candidate.Score.Nonzeros then
                yield! Choice.refit scores.Plan control [ sparsest ] |> Result.toList
    }
    |> Seq.tryFind (fun other -> size other > 0 && 2 * size other <= size chosen)
