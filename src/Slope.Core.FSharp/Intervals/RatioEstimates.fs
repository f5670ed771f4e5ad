/// Estimates of log odds, rate and hazard ratios. With events to spare they are Wald's, at the maximum of the likelihood.
/// Otherwise they come from the mixed model of `CorrelatedEstimates`, with the likelihood's quadratic expansion at the
/// learned signal's mean in place of least squares.
module internal Slope.Core.Intervals.RatioEstimates

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Families
open Slope.Core.Scaling
open Slope.Core.Losses
open Slope.Core.Problems
open Slope.Core.Posterior

/// Wald's intervals need this many events for each coefficient (Peduzzi and others, 1996).
[<Literal>]
let private EventsPerCoefficient = 10.0

/// Products with one vector at a time take about this many times as long as blocked ones.
[<Literal>]
let private Unblocked = 4.0

/// Counts that vary this many times as much as Poisson's bring a 95% interval down to 92%.
[<Literal>]
let private Overdispersed = 1.25

[<NoComparison; NoEquality>]
type Estimates =
    {
        /// The column, the estimate and the standard error of each feature that varies, in the data's units.
        OfColumns: (int * float * float)[]
        Warnings: string list
    }

/// What limits the information: the rows of the rarer class, those with an event, or those with a count above 0.
let private eventsOf (problem: RowProblem) : float * string =
    let data = problem.Data

    let total (values: float[]) : float =
        float problem.Problem.DataFit.SampleSize
        * Vectors.dot problem.Design.Weights values

    match problem.Settings.Family.Kind with
    | ResponseKind.Classes -> min (total data.Y) (total (Array.map ((-) 1.0) data.Y)), "rows of the rarer class"
    | ResponseKind.Times -> total (Data.eventsOf data |> Array.map Convert.ToDouble), "events"
    | _ -> total (data.Y |> Array.map (sign >> float)), "counts above 0"

/// The linear predictors with their offsets, and 0 in a row of no weight, which may be any outlier.
let private linearAt (problem: RowProblem) (coefficients: float[]) : float[] =
    problem.Data.RowOffsets
    |> Option.fold (Array.map2 (+)) (DesignMatrix.product problem.Design problem.Problem.Variables coefficients)
    |> Array.map2 (fun weight linear -> if weight > 0.0 then linear else 0.0) problem.Design.Weights

/// G is Fisher's information at some coefficients b. The unknowns are the distances from an origin, so c is G·(b − origin)
/// plus the score at b.
let private expansion
    (control: Control)
    (problem: RowProblem)
    (coefficients: float[])
    (origin: float[])
    : MixedEstimates.NormalEquations =
    let design, data, distribution =
        problem.Design, problem.Data, problem.Settings.Family.Distribution

    let linear, residuals =
        linearAt problem coefficients, Array.zeroCreate<float> design.Store.Rows

    // The Hessian is linear in the response, so its expectation is the Hessian for a response that equals its mean.
    let expected =
        distribution.Likelihood(data, design.Weights, distribution.MeansOf(1, linear))

    expected.MoveTo(linear, residuals) |> ignore
    let hessian = expected.Hessian()

    distribution.Likelihood(data, design.Weights, data.Y).MoveTo(linear, residuals)
    |> ignore

    let imageOf (vector: float[]) : float[] =
        let image = Array.zeroCreate vector.Length
        hessian.Apply.Invoke(vector, image)
        image

    let dots (slots: int[]) (vector: float[]) : float[] =
        let products = Array.zeroCreate slots.Length
        DesignMatrix.dots design (ReadOnlySpan slots) (ReadOnlySpan vector) (Span products)
        products

    let row (against: int[]) (slot: int) : float[] =
        control.Cancellation.ThrowIfCancellationRequested()
        dots against (imageOf (DesignMatrix.column design slot))

    let working =
        imageOf (DesignMatrix.product design problem.Problem.Variables (Vectors.plus -1.0 origin coefficients))

    Vectors.add 1.0 (Vectors.times design.Weights residuals) working

    // Whole weights count as copies. With others, the sample is as good as 1/Σw² rows (Kish, 1965).
    let rows =
        if Array.forall Double.IsInteger (Data.weightsOf data) then
            float problem.Problem.DataFit.SampleSize
        else
            1.0 / Vectors.dot design.Weights design.Weights

    {
        Rows = rows
        Count = design.Views.Length
        Cost = Unblocked * design.Store.Cost
        Products = fun slots others -> Array.map (row (Array.append slots others)) slots
        Diagonal = Array.map (fun slot -> (row [| slot |] slot)[0])
        RightSide = fun slots -> dots slots working
        UnitVariance = fun noise _ -> defaultArg noise 1.0 / rows
    }

/// Maximizes the likelihood over some of the variables, in place. False if it has no maximum.
let private maximize (problem: Problem) (variables: int[]) (coefficients: float[]) : bool =
    let smooth = problem.NewLoss()
    not (FreeNewton(smooth, variables, Factoring.Ridge).Minimize(coefficients, smooth.MoveTo coefficients)).Diverges

/// A warning if Pearson's statistic of a Poisson model is too large, and by more than three of its standard deviations.
let private overdispersion (problem: RowProblem) (coefficients: float[]) : string list =
    let means = Array.map exp (linearAt problem coefficients)
    let rows = float problem.Problem.DataFit.SampleSize
    let df = rows - float coefficients.Length

    let ratio =
        rows / df
        * Likelihood.sumOver problem.Design.Weights (fun row -> pown (problem.Data.Y[row] - means[row]) 2 / means[row])

    [
        if
            problem.Settings.Family.IsPoisson
            && ratio > max Overdispersed (1.0 + 3.0 * sqrt (2.0 / df))
        then
            $"The counts vary {Summary.rough ratio} times as much as Poisson's, so the intervals are too narrow. Use the negative binomial family."
    ]

/// Pairs each level of a category with its reference: the first level that varies, if every row has some level.
let private referencesOf (problem: RowProblem) : Map<int, int> =
    let design = problem.Design
    let varying = design.Views |> Seq.map _.Column |> Set.ofSeq

    problem.Data.Categories
    |> Seq.map (Array.filter varying.Contains)
    |> Seq.filter (fun levels ->
        design.IsCentred
        && abs (Array.sumBy (Array.get design.Means) levels - 1.0) < 1e-9)
    |> Seq.collect (fun levels -> levels |> Array.map (fun level -> level, levels[0]))
    |> Map.ofSeq

let private problemOf (control: Control) (settings: FitSettings) (data: Data) : Result<RowProblem, SlopeError> =
    RowProblem.create
        { FitChecks.keptOnly settings data with
            Family = settings.Family
            Intercept = settings.Intercept
        }
        1
        control
        { data with Factors = None }

/// A reference level's own estimate and standard error are 0.
let private withReferences (references: Map<int, int>) (found: (int * float * float)[]) : (int * float * float)[] =
    Array.append found [| for level in Seq.distinct references.Values -> level, 0.0, 0.0 |]

/// Wald's estimates, if the likelihood has a maximum.
let private wald (control: Control) (problem: RowProblem) (warnings: string list) : Estimates option =
    let coefficients, references =
        Array.copy problem.Problem.NullFit, referencesOf problem

    if maximize problem.Problem problem.Problem.Variables coefficients then
        Some
            {
                OfColumns =
                    CorrelatedEstimates.under
                        control
                        references
                        problem.Design
                        (expansion control problem coefficients (Array.zeroCreate coefficients.Length))
                        None
                    |> withReferences references
                Warnings = warnings @ overdispersion problem coefficients
            }
    else
        None

let private mixed
    (control: Control)
    (problem: RowProblem)
    (signal: LearnedSignal)
    : Result<(int * float * float)[], SlopeError> =
    let design, references = problem.Design, referencesOf problem
    let coefficients = Array.copy problem.Problem.NullFit

    for slot in 0 .. design.PenalizedSlots - 1 do
        coefficients[slot] <- signal.Posterior.Means[design.Views[slot].Column] / design.Views[slot].Scale

    maximize problem.Problem problem.Problem.Variables[design.PenalizedSlots ..] coefficients
    |> ignore

    let ofPenalized =
        Some(CorrelatedEstimates.variancesOf design signal)
        |> CorrelatedEstimates.under
            control
            references
            design
            (expansion control problem coefficients (Array.zeroCreate coefficients.Length))
        |> CorrelatedEstimates.calibrate signal references.ContainsKey
        |> Array.filter (fun (column, _, _) -> signal.Posterior.IsCandidate column)

    expansion control problem coefficients coefficients
    |> KeptEstimates.estimates control problem references signal
    |> Result.map (Array.append ofPenalized >> withReferences references)

/// The signal is learned only if the estimates need it.
let estimates
    (control: Control)
    (settings: FitSettings)
    (data: Data)
    (isUnpenalized: bool)
    (signal: Lazy<Result<LearnedSignal, SlopeError>>)
    : Result<Estimates, SlopeError> =
    result {
        let! problem = problemOf control settings data
        let design, (events, noun) = problem.Design, eventsOf problem

        let count =
            (design.Views |> Array.filter (fun view -> view.Column < design.Store.Count)).Length
            - (Seq.distinct (referencesOf problem).Values |> Seq.length)

        let isTall =
            EventsPerCoefficient * float count <= events
            && count <= MixedEstimates.MostColumns

        let sizes = $"{count} coefficients are too many for {show (round events)} {noun}"

        let exact =
            if isTall then
                wald control problem []
            elif isUnpenalized || design.PenalizedSlots = 0 then
                wald
                    control
                    problem
                    [
                        $"The intervals may not hold: {sizes}, as Wald's need about ten for each. The ratios then lie too far from 1. Penalize the features, and keep only the covariates."
                    ]
            else
                None

        match exact with
        | Some found -> return found
        | None ->
            let! learned = signal.Value

            // The signal always has an intercept, so the model that takes its variances needs one too.
            let! centred =
                if problem.Settings.Intercept then
                    Ok problem
                else
                    problemOf control { settings with Intercept = true } data

            let! found = mixed control centred learned

            let cause =
                if isTall then
                    "the features separate the response"
                else
                    sizes

            return
                {
                    OfColumns = found
                    Warnings =
                        [
                            $"Wald's intervals would not hold, because {cause}. These rest on the learned signal instead, and hold only if few features matter. Those of penalized features are rougher than those of kept ones."
                        ]
                }
    }
