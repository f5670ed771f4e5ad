/// Notices rows that are a series, or come in groups. A held-out row that is like its neighbours in the training rows
/// is easier to predict than a new one, so any feature that drifts along the rows looks useful.
module internal Slope.Core.CrossValidation.Neighbours

open System
open System.Threading
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Families
open Slope.Core.Scaling
open Slope.Core.Problems
open Slope.Core.Fitting

/// A correlation counts from this size on.
[<Literal>]
let private LeastCorrelation = 0.4

/// Away from its training rows, a sound fit to drifting features is itself off by a little drift.
[<Literal>]
let private LeastAcrossHalves = 0.8

/// It must also be this many of its standard errors.
[<Literal>]
let private Deviations = 3.5

/// The correlation between the residuals of pairs of rows.
[<Struct>]
type Likeness =
    {
        Correlation: float
        StandardError: float
    }

/// Each row has a residual for each output.
let likeness (pairs: (int * int)[]) (residuals: float[][]) : Likeness =
    let mutable shared = 0.0
    let mutable sharedSquares = 0.0
    let mutable size = 0.0

    let dot (one: int) (other: int) : float =
        Kernels.dot (ReadOnlySpan residuals[one]) (ReadOnlySpan residuals[other])

    for one, next in pairs do
        shared <- shared + dot one next
        sharedSquares <- sharedSquares + dot one next * dot one next
        size <- size + 0.5 * (dot one one + dot next next)

    {
        Correlation = shared / size
        StandardError = sqrt sharedSquares / size
    }

let private correlation (pairs: (int * int)[]) (residuals: float[][]) : float option =
    let found = likeness pairs residuals

    if found.Correlation > max LeastCorrelation (Deviations * found.StandardError) then
        Some found.Correlation
    else
        None

/// The residuals of the held-out rows, each from the fit that held it out.
let residuals (rows: int) (tests: HeldOut[]) (fits: Fit[]) : float[][] =
    let all = Array.create rows [||]

    for test, fit in Array.zip tests fits do
        Array.iter2 (Array.set all) test.Rows (test.Residuals(test.Linear fit))

    all

/// The residuals when each half of the rows is predicted from the other.
let private acrossHalves (plan: Plan) (cancellation: CancellationToken) (penalty: Penalty) : float[][] option =
    let whole = plan.Whole

    let settings =
        { whole.Problem.Settings with
            Relax = false
            Tolerance = plan.Tolerance
        }

    let predict (rows: int[]) : Result<HeldOut * Fit, SlopeError> =
        result {
            let training =
                Data.part whole.Problem.Outputs (Folds.isTraining whole.Data rows) whole.Data

            let! problem = RowProblem.create settings 1 (Workers.serial cancellation) training
            let! fit = Fitter.fit problem.Problem cancellation penalty
            return HeldOut(whole.Data, problem.Design.Store, settings.Family, whole.Problem.Outputs, rows), fit
        }

    Array.splitInto 2 (Data.usedRows whole.Design.Weights)
    |> Array.map predict
    |> allOk
    |> Result.toOption
    |> Option.map (fun halves -> Array.unzip halves ||> residuals whole.Data.X.Rows)

/// Whether some values come in a few sorted runs: a few for each class, or with nearly every step one way.
let private areSorted (plan: Plan) (areClasses: bool) (values: float[]) : bool =
    let runsOfClass, strayShare = 3, 0.05
    let response = Responses.used plan.Whole.Data values

    let steps = Array.pairwise response |> Array.filter (fun (one, next) -> one <> next)
    let rises = (steps |> Array.filter (fun (one, next) -> one < next)).Length

    float (min rises (steps.Length - rises)) <= strayShare * float steps.Length
    || (areClasses && steps.Length < runsOfClass * max 2 plan.Whole.Problem.Outputs)

let private isSorted (plan: Plan) : bool =
    let data = plan.Whole.Data

    areSorted plan plan.Whole.Problem.Settings.Family.Kind.IsClasses data.Y
    || data.Events |> Option.exists (Array.map Convert.ToDouble >> areSorted plan true)

/// Whether most columns, of a sample of them, hardly change from one row to the next.
let private columnsDrift (design: DesignMatrix) (pairs: (int * int)[]) : bool =
    let sampled, drifting = 25, 0.9

    let drifts (view: View) : bool =
        let deviations =
            Array.init design.Store.Rows (fun row -> [| design.Store[row, view.Column] - design.Means[view.Column] |])

        (likeness pairs deviations).Correlation > drifting

    let views =
        Array.take design.PenalizedSlots design.Views
        |> Array.splitInto sampled
        |> Array.map Array.head

    2 * (Array.filter drifts views).Length > views.Length

/// Looks at neighbours in different folds. Many features can follow a series so closely that no likeness is left in
/// the folds' residuals. So where the null model's are alike, the fit is also tried away from its neighbours.
let find (plan: Plan) (cancellation: CancellationToken) (nullFits: Fit[]) (fits: Fit[]) : Caution option =
    let foldOf = plan.Folds.FoldOf

    let pairs =
        Array.init foldOf.Length id
        |> Array.filter (fun row -> foldOf[row] >= 0)
        |> Array.pairwise
        |> Array.filter (fun (one, next) -> foldOf[one] <> foldOf[next])

    // With no intercept, all residuals may share a mean, which has nothing to do with their order.
    let centred (all: float[][]) : float[][] =
        let means =
            all
            |> Array.filter (Array.isEmpty >> not)
            |> Array.transpose
            |> Array.map Array.average

        all |> Array.map (Array.mapi (fun output residual -> residual - means[output]))

    let inFolds (fits: Fit[]) : float option =
        correlation pairs (centred (residuals foldOf.Length plan.Test fits))

    // Sorting by the response makes neighbours' residuals alike too, and does no harm, unless it is a trend in time.
    if
        plan.Whole.Data.Times.IsSome
        || (isSorted plan && not (columnsDrift plan.Whole.Design pairs))
    then
        None
    else
        inFolds fits
        |> Option.orElseWith (fun () ->
            inFolds nullFits
            |> Option.bind (fun _ -> acrossHalves plan cancellation fits[0].Penalty)
            |> Option.bind (centred >> correlation pairs)
            |> Option.filter ((<=) LeastAcrossHalves))
        |> Option.map Caution.AlikeNeighbours
