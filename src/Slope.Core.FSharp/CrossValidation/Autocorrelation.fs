/// Notices rows that are a series, or come in groups, by the lag-1 autocorrelation of the held-out residuals. A held-
/// out row that is like its neighbours among the training rows is easier to predict than a new row, so any feature that
/// drifts along the rows looks useful.
///
/// The rates below are from 200 tuned lassos on 100 rows, and have standard errors of at most 3 points. Independent
/// rows get no warning, and 99.5% of unrelated random walks get one.
module internal Slope.Core.CrossValidation.Autocorrelation

open System
open System.Threading
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Families
open Slope.Core.Problems
open Slope.Core.Fitting

/// The least correlation that counts. Below it, a neighbour explains under a sixth of a residual's variance.
[<Literal>]
let private LeastCorrelation = 0.4

/// It must also be this many standard errors above 0, which independent rows reach with a chance of 0.02%.
[<Literal>]
let private CriticalValue = 3.5

/// The least that counts when each half of the rows is predicted from the other. Without that trial, 1% of unrelated
/// walks are noticed. Even a sound fit to drifting features drifts a little away from its training rows: 27% of those
/// get the warning at this bound, and 72% would at the usual one.
[<Literal>]
let private LeastAcrossHalves = 0.8

/// Values count as sorted if at most this share of their steps go the other way. Random ones have half. Without this
/// exception, every file that is sorted by its response gets the warning.
[<Literal>]
let private OutOfOrder = 0.05

/// Classes count as sorted if each has fewer than this many runs, on average.
[<Literal>]
let private RunsOfClass = 3

/// A column drifts if its own lag-1 autocorrelation is above this. A random walk's is near 1. Without this check, no
/// response that rises steadily beside such columns is noticed, because it looks sorted. A sample of the columns is
/// enough.
[<Literal>]
let private Drifting = 0.9

[<Literal>]
let private SampledColumns = 25

/// The correlation about 0 between the values of pairs of rows, and its standard error. A row has a value for each output.
let ofPairs (pairs: (int * int)[]) (values: float[][]) : float * float =
    let dot (one: int, other: int) : float = Vectors.dot values[one] values[other]

    let products = Array.map dot pairs

    let squares =
        pairs
        |> Array.sumBy (fun (one, next) -> 0.5 * (dot (one, one) + dot (next, next)))

    Array.sum products / squares, Vectors.norm products / squares

/// The residuals of the held-out rows, each from the fit that held it out. Other rows have none.
let residuals (rows: int) (tests: IHeldOut[]) (fits: Fit[]) : float[][] =
    let all = Array.create rows [||]

    for test, fit in Array.zip tests fits do
        Array.iter2 (Array.set all) test.Rows (test.Residuals(test.Linear fit))

    all

/// The correlation of residuals, if it is large and significant. They are centred first, because with no intercept they
/// may share a mean that has nothing to do with their order.
let private significant (pairs: (int * int)[]) (residuals: float[][]) : float option =
    let means =
        residuals
        |> Array.filter (Array.isEmpty >> not)
        |> Array.transpose
        |> Array.map Array.average

    let correlation, error =
        ofPairs
            pairs
            (residuals
             |> Array.map (Array.mapi (fun output residual -> residual - means[output])))

    Some correlation
    |> Option.filter (fun _ -> correlation > max LeastCorrelation (CriticalValue * error))

/// The residuals when each half of the rows is predicted from the other.
let private acrossHalves (plan: Plan) (cancellation: CancellationToken) (penalty: Penalty) : float[][] option =
    let data, outputs = plan.Whole.Data, plan.Whole.Outputs

    let settings =
        { plan.Settings with
            Relax = false
            Tolerance = plan.Tolerance
        }

    let predict (rows: int[]) : Result<IHeldOut * Fit, SlopeError> =
        result {
            let training = Data.part outputs (Folds.isTraining data rows) data
            let! half = RowProblem.create settings 1 (Workers.serial cancellation) training
            let! fit = Fitter.fit half.Problem cancellation penalty
            return (HeldOutRows(data, half.Design.Store, settings.Family, outputs, rows): IHeldOut), fit
        }

    Array.splitInto 2 (Data.usedRows plan.Whole.Design.Weights)
    |> Array.map predict
    |> allOk
    |> Result.toOption
    |> Option.map (fun halves -> Array.unzip halves ||> residuals data.X.Rows)

/// Whether the rows are sorted by their response, or by their events.
let private isSorted (plan: Plan) : bool =
    let data = plan.Whole.Data

    let areSorted (areClasses: bool) (values: float[]) : bool =
        let steps =
            Array.pairwise (Responses.used data values)
            |> Array.filter (fun (one, next) -> one <> next)

        let rises = (steps |> Array.filter (fun (one, next) -> one < next)).Length

        float (min rises (steps.Length - rises)) <= OutOfOrder * float steps.Length
        || (areClasses && steps.Length < RunsOfClass * max 2 plan.Whole.Outputs)

    areSorted plan.Settings.Family.Kind.IsClasses data.Y
    || data.Events |> Option.exists (Array.map Convert.ToDouble >> areSorted true)

/// Whether most columns hardly change from one row to the next.
let private columnsDrift (plan: Plan) (pairs: (int * int)[]) : bool =
    let design = plan.Whole.Design

    let drifts (column: int) : bool =
        let deviations =
            Array.init design.Store.Rows (fun row -> [| design.Store[row, column] - design.Means[column] |])

        fst (ofPairs pairs deviations) > Drifting

    let columns =
        Array.take design.PenalizedSlots design.Views
        |> Array.splitInto SampledColumns
        |> Array.map (fun views -> views[0].Column)

    2 * (Array.filter drifts columns).Length > columns.Length

/// Looks at neighbouring rows that are in different folds. Many features can follow a series so closely that the folds'
/// residuals are left uncorrelated. So if the null model's are correlated, the fit is also tried across halves of the rows.
let find (plan: Plan) (cancellation: CancellationToken) (nullFits: Fit[]) (fits: Fit[]) : Caution option =
    let foldOf = plan.Folds.FoldOf

    let pairs =
        Array.init foldOf.Length id
        |> Array.filter (fun row -> foldOf[row] >= 0)
        |> Array.pairwise
        |> Array.filter (fun (one, next) -> foldOf[one] <> foldOf[next])

    let inFolds (fits: Fit[]) : float option =
        significant pairs (residuals foldOf.Length plan.Test fits)

    // Sorting by the response also correlates the residuals. That does no harm, unless it is a trend in time.
    if
        not plan.HoldsOutRows
        || plan.Whole.Data.Times.IsSome
        || (isSorted plan && not (columnsDrift plan pairs))
    then
        None
    else
        inFolds fits
        |> Option.orElseWith (fun () ->
            inFolds nullFits
            |> Option.bind (fun _ -> acrossHalves plan cancellation fits[0].Penalty)
            |> Option.bind (significant pairs)
            |> Option.filter (fun correlation -> correlation >= LeastAcrossHalves))
        |> Option.map Caution.AlikeNeighbours
