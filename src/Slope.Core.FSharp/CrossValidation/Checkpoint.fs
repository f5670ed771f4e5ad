/// Saves a finished path as a row of numbers, from which it is rebuilt to the last bit.
module internal Slope.Core.CrossValidation.Checkpoint

open System.Collections.Generic
open Slope.Core

/// Where the checkpoints of one search are kept, by the index of their path.
type IStore =
    /// The saved numbers, or none if the path is not saved.
    abstract Read: index: int -> float[]

    abstract Write: index: int * numbers: float[] -> unit

/// An array is written as its length, and then its items. A penalty is written without its shape, which the grid has.
let private encode (path: ScoredPath) : float[] =
    let numbers = ResizeArray<float>()
    let write (values: float list) : unit = numbers.AddRange values
    let ofFlag (flag: bool) : float = if flag then 1.0 else 0.0

    let several (writeOne: 'T -> unit) (items: 'T[]) : unit =
        numbers.Add(float items.Length)
        Array.iter writeOne items

    let term (term: Term) : unit =
        write [ term.Feature; term.Output; term.Coefficient; term.Standardized; term.Mean ]

    let fit (fit: Fit) : unit =
        write [ fit.Penalty.Lambda; fit.Penalty.Ridge; fit.Ranked ]
        several numbers.Add fit.Intercepts
        several term fit.Terms

        write
            [
                fit.Objective
                fit.RelativeGap
                ofFlag fit.Converged
                fit.Iterations
                fit.Explained
            ]

    let candidate (candidate: Candidate) : unit =
        let score = candidate.Score
        write [ score.Penalty.Lambda; score.Penalty.Ridge; score.Mean; score.StandardError ]
        several numbers.Add score.Folds
        write [ score.Nonzeros ]
        several numbers.Add candidate.FoldDeviances
        write [ candidate.TrainingLoss; ofFlag candidate.IsRelaxed; candidate.Unconverged ]

    let outlier (outlier: Outliers.Outlier) : unit =
        write [ outlier.Row; outlier.Fold ]
        several (float >> numbers.Add) (Option.toArray outlier.Feature)
        write [ outlier.Deviance; outlier.TrimmedDeviance ]

    several candidate path.Candidates
    write [ path.Best ]
    several (float >> numbers.Add) path.BestWithout
    several (float >> numbers.Add) (Array.ofSeq path.FoldFits.Keys)
    several (several fit) (Array.ofSeq path.FoldFits.Values)
    several outlier (Option.toArray path.Outlier)
    numbers.ToArray()

/// Reads the numbers in the order in which they were written, which is that of each record's fields.
let private decode (plan: Plan) (shape: Shape) (saved: float[]) : ScoredPath =
    let numbers = Queue saved
    let number () : float = numbers.Dequeue()
    let whole () : int = int (number ())

    let several (read: unit -> 'T) : 'T[] =
        Array.init (whole ()) (fun _ -> read ())

    let penalty () : Penalty = PenaltyOf(number (), shape, number ())

    let term () : Term =
        {
            Feature = whole ()
            Output = whole ()
            Coefficient = number ()
            Standardized = number ()
            Mean = number ()
        }

    let fit () : Fit =
        {
            Family = plan.Settings.Family
            Penalty = penalty ()
            Features = plan.Whole.Design.Store.Count
            Ranked = whole ()
            Intercepts = several number
            Terms = several term
            Objective = number ()
            RelativeGap = number ()
            Converged = number () > 0.0
            Iterations = whole ()
            Explained = number ()
        }

    let candidate () : Candidate =
        {
            Score =
                {
                    Penalty = penalty ()
                    Mean = number ()
                    StandardError = number ()
                    Folds = several number
                    Nonzeros = number ()
                }
            FoldDeviances = several number
            TrainingLoss = number ()
            IsRelaxed = number () > 0.0
            Unconverged = whole ()
        }

    let outlier () : Outliers.Outlier =
        {
            Row = whole ()
            Fold = whole ()
            Feature = Array.tryHead (several whole)
            Deviance = number ()
            TrimmedDeviance = number ()
        }

    {
        Candidates = several candidate
        Best = whole ()
        BestWithout = several whole
        FoldFits = Array.zip (several whole) (several (fun () -> several fit)) |> Map.ofArray
        Outlier = Array.tryHead (several outlier)
    }

/// The saved path if there is one, and otherwise a new one, which is then saved.
let readOrRun
    (store: IStore option)
    (plan: Plan)
    (index: int)
    (shape: Shape)
    (run: unit -> Result<ScoredPath, SlopeError>)
    : Result<ScoredPath, SlopeError> =
    match store |> Option.map (fun store -> store, store.Read index) with
    | None -> run ()
    | Some(store, [||]) ->
        let outcome = run ()
        outcome |> Result.iter (fun path -> store.Write(index, encode path))
        outcome
    | Some(_, saved) -> Ok(decode plan shape saved)
