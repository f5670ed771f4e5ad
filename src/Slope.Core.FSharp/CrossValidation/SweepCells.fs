/// A finished sweep as a row of numbers, from which it is rebuilt to the last bit.
module internal Slope.Core.CrossValidation.SweepCells

open System.Collections.Generic
open Slope.Core

/// Where the cells of one search are kept.
type IStore =
    /// The cell, or an empty one if it is not saved.
    abstract Read: index: int -> float[]

    abstract Write: index: int * cell: float[] -> unit

let private counted (write: 'T -> float seq) (items: 'T[]) : float seq =
    Seq.append [ float items.Length ] (Seq.collect write items)

let private ofFlag (flag: bool) : float = if flag then 1.0 else 0.0

let private ofFit (fit: Fit) : float seq =
    seq {
        yield!
            [
                fit.Penalty.Lambda
                fit.Penalty.Ridge
                float fit.Ranked
                fit.Objective
                fit.RelativeGap
            ]

        yield! [ ofFlag fit.Converged; float fit.Iterations; fit.Explained ]
        yield! counted Seq.singleton fit.Intercepts

        yield!
            fit.Terms
            |> counted (fun term ->
                [
                    float term.Feature
                    float term.Output
                    term.Coefficient
                    term.Standardized
                    term.Mean
                ])
    }

let private ofCandidate (candidate: Candidate) : float seq =
    seq {
        let score = candidate.Score

        yield!
            [
                score.Penalty.Lambda
                score.Penalty.Ridge
                score.Mean
                score.StandardError
                score.Nonzeros
            ]

        yield! counted Seq.singleton score.Folds
        yield! counted Seq.singleton candidate.FoldDeviances

        yield!
            [
                candidate.Unexplained
                ofFlag candidate.IsRelaxed
                float candidate.Unconverged
            ]
    }

let private ofSuspect (suspect: WildRows.Suspect) : float seq =
    Seq.append [ float suspect.Row; float suspect.Fold; suspect.Deviance; suspect.Tamed ] (ofFit suspect.Fit)

let private encode (outcome: Sweep.Scores) : float[] =
    [|
        yield! counted ofCandidate outcome.Candidates
        yield! counted ofFit outcome.BestFits
        yield! outcome.Unseen |> counted (fst >> float >> Seq.singleton)
        // Folds that prefer one step share its fits.
        yield! outcome.Unseen |> Array.distinctBy fst |> counted (snd >> counted ofFit)
        yield! counted ofSuspect (Option.toArray outcome.Suspect)
    |]

/// Reads the numbers in the order in which they were written.
let private decode (plan: Plan) (shape: Shape) (cell: float[]) : Sweep.Scores =
    let numbers = Queue cell
    let number () : float = numbers.Dequeue()
    let whole () : int = int (number ())

    let several (read: unit -> 'T) : 'T[] =
        Array.init (whole ()) (fun _ -> read ())

    let penalty () : Penalty =
        let strength, ridge = number (), number ()

        {
            lambda = strength
            shape = shape
            ridge = ridge
        }

    let term () : Term =
        let feature, output = whole (), whole ()
        let coefficient, standardized, mean = number (), number (), number ()

        {
            Feature = feature
            Output = output
            Coefficient = coefficient
            Standardized = standardized
            Mean = mean
        }

    let fit () : Fit =
        let fitted, ranked, objective, gap = penalty (), whole (), number (), number ()
        let converged, iterations, explained = number () > 0.0, whole (), number ()
        let intercepts = several number

        {
            Family = plan.Whole.Problem.Settings.Family
            Penalty = fitted
            Features = plan.Whole.Design.Store.Count
            Ranked = ranked
            Intercepts = intercepts
            Terms = several term
            Objective = objective
            RelativeGap = gap
            Converged = converged
            Iterations = iterations
            Explained = explained
        }

    let candidate () : Candidate =
        let scored, mean, error, nonzeros = penalty (), number (), number (), number ()
        let folds, deviances = several number, several number
        let unexplained, isRelaxed, unconverged = number (), number () > 0.0, whole ()

        {
            Score =
                {
                    Penalty = scored
                    Mean = mean
                    StandardError = error
                    Folds = folds
                    Nonzeros = nonzeros
                }
            FoldDeviances = deviances
            Unexplained = unexplained
            IsRelaxed = isRelaxed
            Unconverged = unconverged
        }

    let suspect () : WildRows.Suspect =
        let row, fold, deviance, tamed = whole (), whole (), number (), number ()

        {
            Row = row
            Fold = fold
            Fit = fit ()
            Deviance = deviance
            Tamed = tamed
        }

    let candidates, bestFits = several candidate, several fit
    let steps = several whole

    let fitsAt =
        Array.zip (Array.distinct steps) (several (fun () -> several fit))
        |> Map.ofArray

    let suspects = several suspect

    {
        Candidates = candidates
        BestFits = bestFits
        Unseen = steps |> Array.map (fun step -> step, fitsAt[step])
        Suspect = Array.tryHead suspects
    }

/// The saved sweep if there is one, and otherwise a new one, which is then saved.
let through
    (store: IStore option)
    (plan: Plan)
    (index: int)
    (shape: Shape)
    (run: unit -> Result<Sweep.Scores, SlopeError>)
    : Result<Sweep.Scores, SlopeError> =
    match store |> Option.map (fun cells -> cells, cells.Read index) with
    | None -> run ()
    | Some(cells, [||]) ->
        let outcome = run ()
        outcome |> Result.iter (fun sweep -> cells.Write(index, encode sweep))
        outcome
    | Some(_, cell) -> Ok(decode plan shape cell)
