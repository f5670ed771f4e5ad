namespace Slope.Core.Problems

open System
open System.Threading
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Inputs
open Slope.Core.Families
open Slope.Core.Scaling
open Slope.Core.Losses

/// Data made ready for fitting. It never changes, so the fits of all shapes and strengths share it.
[<NoComparison; NoEquality>]
type internal Problem =
    {
        Data: Data
        Settings: FitSettings
        Design: DesignMatrix
        Outputs: int
        /// What was taken off a least-squares response in place of fitting an intercept.
        ResponseCentre: float
        NewLoss: unit -> ISmooth
        /// 0, 1, … for all variables. The penalized ones come first.
        Variables: int[]
        Penalized: int
        /// Which penalized columns are copies, as `Copies.labels` gives them.
        Copies: Lazy<int[]>
        /// The ridge of Newton's method on the free variables.
        FreeRidge: float
        /// The fit whose penalized coefficients are all zero, with its loss and negative gradient.
        NullFit: float[]
        NullLoss: float
        NullGradient: float[]
        /// The loss of a perfect fit: 0, unless the targets are proportions.
        LeastLoss: float
        /// What the reported objective has beyond the loss and the penalty.
        Constant: float
    }

/// A problem with the rows that it was made from.
[<NoComparison; NoEquality>]
type internal RowProblem =
    {
        Problem: Problem
        Data: Data
        Design: DesignMatrix
    }

/// A loss, at the fit whose penalized coefficients are all zero.
[<NoComparison; NoEquality>]
type private Baseline =
    {
        NewLoss: unit -> ISmooth
        Smooth: ISmooth
        Coefficients: float[]
        Settled: Settled
        ResponseCentre: float
        LeastLoss: float
    }

module internal Problem =
    /// The Gram matrix pays while it is no more than this many times the size of the data.
    [<Literal>]
    let private GramWidth = 2.5

    [<Literal>]
    let private GramColumns = 2500

    /// The numbers that the Gram matrices of one job may take together: 400 MB.
    [<Literal>]
    let private GramCells = 5e7

    /// With no penalty there is no class change to stop a step, so the ridge is as small as rounding allows.
    [<Literal>]
    let private UnpenalizedRidge = 1e-15

    /// Squares of numbers beyond this, or below its inverse, leave the range of doubles during a fit.
    [<Literal>]
    let private SafeScale = 1e70

    /// A loss within this share of a perfect fit's differs from it by rounding.
    [<Literal>]
    let private Perfect = 1e-13

    /// The Gram matrix, where it pays.
    let private gramOf (problems: int) (cancellation: CancellationToken) (design: DesignMatrix) : float[][] option =
        let columns = float design.Views.Length

        if
            columns > 0.0
            && columns <= min (float GramColumns) (GramWidth * design.Store.Depth)
            && float problems * columns * columns <= GramCells
        then
            Some(Gram.compute cancellation design)
        else
            None

    let private isSafe (size: float) : bool =
        size < SafeScale && size > 1.0 / SafeScale

    let private freeRidge (design: DesignMatrix) : float =
        if design.PenalizedSlots = 0 then
            UnpenalizedRidge
        else
            Factoring.Ridge

    let private settle (design: DesignMatrix) (outputs: int) (start: float[]) (newLoss: unit -> ISmooth) : Baseline =
        let smooth = newLoss ()
        let free = [| design.PenalizedSlots * outputs .. start.Length - 1 |]

        {
            NewLoss = newLoss
            Smooth = smooth
            Coefficients = start
            Settled = FreeNewton(smooth, free, freeRidge design).Settle(start, smooth.MoveTo start)
            ResponseCentre = 0.0
            LeastLoss = 0.0
        }

    let private leastSquares
        (settings: FitSettings)
        (gram: float[][] option)
        (data: Data)
        (design: DesignMatrix)
        : Result<Baseline, SlopeError> =
        let response = data.RowOffsets |> Option.fold (Array.map2 (-)) data.Y
        let struct (mean, deviation) = DesignMatrix.spreadOf design.Weights response
        let centre = if settings.Intercept then mean else 0.0
        let isFlat = settings.Intercept && deviation = 0.0

        let targets =
            Array.map2
                (fun value weight -> if weight = 0.0 || isFlat then 0.0 else value - centre)
                response
                design.Weights

        let size = Kernels.largestMagnitude (ReadOnlySpan targets)

        require
            (size = 0.0 || isSafe size)
            "response"
            $"The response, of size {show size}, is too extreme to square. Rescale it."
        |> Result.map (fun () ->
            let newLoss: unit -> ISmooth =
                match gram with
                | Some gram ->
                    let equations = NormalEquations(design, gram, targets)
                    fun () -> GramLoss equations
                | None ->
                    fun () ->
                        let likelihood = GaussianDistribution().Likelihood(data, design.Weights, targets)
                        RowLoss(design, likelihood, Array.zeroCreate targets.Length, 0.0, true)

            { settle design 1 (Array.zeroCreate design.Views.Length) newLoss with
                ResponseCentre = centre
            })

    /// The intercepts that would be right if the offsets were all at their mean, or for amounts at their largest.
    let private firstGuess
        (distribution: Distribution)
        (targets: float[])
        (offset: float)
        (design: DesignMatrix)
        (coefficients: float[])
        : unit =
        let outputs = targets.Length / design.Weights.Length

        for output in 0 .. outputs - 1 do
            let mean =
                Kernels.dot
                    (ReadOnlySpan design.Weights)
                    (ReadOnlySpan(targets, output * design.Weights.Length, design.Weights.Length))

            coefficients[coefficients.Length - outputs + output] <- distribution.Link mean - offset

    /// Where the free columns separate the response, a part of the data is softened and whole data is refused.
    let private likelihoodOf
        (settings: FitSettings)
        (outputs: int)
        (data: Data)
        (design: DesignMatrix)
        : Result<Baseline, SlopeError> =
        let distribution = settings.Family.Distribution
        let given = distribution.Targets(outputs, data.Y)

        let offsets =
            data.RowOffsets |> Option.defaultWith (fun () -> Array.zeroCreate given.Length)

        let used = Data.usedRows design.Weights |> Array.map (Array.get offsets)

        let offset =
            if distribution.Kind.IsAmounts then
                Array.max used
            else
                Array.average used

        let attempt (targets: float[]) : Baseline =
            let start = Array.zeroCreate<float>(design.Views.Length * outputs)

            let leastLoss =
                Kernels.dot (ReadOnlySpan design.Weights) (ReadOnlySpan(Array.map distribution.LeastLoss targets))

            if FitChecks.hasOnes settings then
                firstGuess distribution targets offset design start

            let newLoss () : ISmooth =
                RowLoss(design, distribution.Likelihood(data, design.Weights, targets), offsets, leastLoss, false)

            { settle design outputs start newLoss with
                LeastLoss = leastLoss
            }

        let soften (cells: bool[]) (targets: float[]) : float[] =
            Separation.soften distribution.Kind design.Weights cells targets

        let targets =
            if data.WholeOutputs.IsSome then
                soften (Separation.constantCells design.Weights given) given
            else
                given

        let first = attempt targets

        if not (Double.IsFinite first.Settled.Loss) then
            Error(
                InvalidArgument(
                    "offsets",
                    "The offsets overflow the model's means. For counts, an offset is the logarithm of the exposure."
                )
            )
        elif not first.Settled.Diverges then
            Ok first
        elif distribution.Kind.IsTimes then
            // Times have no edge to move off, so a part keeps its large coefficients.
            if data.WholeOutputs.IsSome then
                Ok first
            else
                Error(NoAnswer(Separation.describe data design (Array.map not (Data.eventsOf data)) first.Coefficients))
        else
            let cells =
                Separation.cellsOf design distribution targets offsets first.Coefficients

            if data.WholeOutputs.IsNone then
                Error(NoAnswer(Separation.describe data design cells first.Coefficients))
            else
                match attempt (soften cells targets) with
                | second when second.Settled.Diverges -> Ok(attempt (soften (Array.create cells.Length true) targets))
                | second -> Ok second

    let private checkUnscaled (settings: FitSettings) (data: Data) (design: DesignMatrix) : Result<unit, SlopeError> =
        let views = if settings.Standardize then [||] else design.Views
        let used = (Data.usedRows design.Weights).Length

        let hasSafeSize (view: View) : bool =
            let struct (_, squares) =
                design.Store.Moments(view.Column, view.Centre, design.Weights, used)

            isSafe (sqrt squares)

        views
        |> requireEach hasSafeSize "data" (fun slot ->
            $"Column {data.ColumnName.Invoke views[slot].Column} is too large or too small to square. Rescale it, or standardize.")

    let private ofBaseline
        (settings: FitSettings)
        (outputs: int)
        (data: Data)
        (design: DesignMatrix)
        (baseline: Baseline)
        : Problem =
        let variables = Array.init (design.Views.Length * outputs) id
        let gradient = Array.zeroCreate<float> variables.Length
        baseline.Smooth.Gradient(ReadOnlySpan variables, Span gradient)
        let loss = baseline.Settled.Loss
        let isPerfect = loss <= baseline.LeastLoss * (1.0 + Perfect) + baseline.Smooth.Noise

        {
            Data = data
            Settings = settings
            Design = design
            Outputs = outputs
            ResponseCentre = baseline.ResponseCentre
            NewLoss = baseline.NewLoss
            Variables = variables
            Penalized = design.PenalizedSlots * outputs
            Copies = lazy (Copies.labels design)
            FreeRidge = freeRidge design
            NullFit = baseline.Coefficients
            NullLoss = (if isPerfect then 0.0 else loss)
            NullGradient = gradient
            LeastLoss = baseline.LeastLoss
            Constant = settings.Family.Distribution.Constant data
        }

    /// `problems` is the number of them that the job holds at once.
    let ofRows (settings: FitSettings) (problems: int) (control: Control) (data: Data) : Result<Problem, SlopeError> =
        result {
            do! FitChecks.check settings data
            let! outputs = FamilyChecks.check settings.Family data
            let settings = FitChecks.effective settings data

            let design =
                DesignMatrix.createOn (Workers.threads control) settings (FitChecks.hasOnes settings) data

            do! checkUnscaled settings data design

            let! baseline =
                if settings.Family.Kind.IsNumbers then
                    leastSquares settings (gramOf problems control.Cancellation design) data design
                else
                    likelihoodOf settings outputs data design

            return ofBaseline settings outputs data design baseline
        }

    /// The default least-squares problem of any response, on a design and a Gram matrix that all of them share.
    let forResponses
        (columns: Data)
        (design: DesignMatrix)
        : CancellationToken -> float[] -> Result<Problem, SlopeError> =
        let stored = ref None

        fun cancellation response ->
            let data =
                { columns with
                    Y = response
                    HasClasses = false
                }

            let gram =
                lock stored (fun () ->
                    stored.Value <- stored.Value |> Option.orElseWith (fun () -> gramOf 1 cancellation design)
                    stored.Value)

            leastSquares FitSettings.Default gram data design
            |> Result.map (ofBaseline FitSettings.Default 1 data design)

    /// The things that the penalty ranks: groups, or else penalized coefficients. Constant columns are not among them.
    let units (problem: Problem) : int =
        match problem.Design.GroupStarts with
        | Some starts -> starts.Length - 1
        | None -> problem.Penalized

    /// Custom weights may also count the constant columns, whose zeros take the last of them.
    let private trimmed (problem: Problem) (shape: Shape) : Shape =
        let kept = Set.ofList problem.Settings.Keep

        let withConstants () : int =
            match problem.Settings.Groups with
            | Some labels ->
                labels
                |> Seq.indexed
                |> Seq.filter (fst >> kept.Contains >> not)
                |> Seq.distinctBy snd
                |> Seq.length
            | None -> (problem.Data.X.Columns - kept.Count) * problem.Outputs

        match shape with
        | Shape.Custom weights when weights.Length <= withConstants () ->
            Shape.Custom(List.truncate (units problem) weights)
        | _ -> shape

    let regularizer (problem: Problem) (shape: Shape) : Result<Regularizer, SlopeError> =
        let starts =
            problem.Design.GroupStarts |> Option.map (Array.map ((*) problem.Outputs))

        Weights.ofShape (Some(Data.sampleSize problem.Data)) (units problem) (trimmed problem shape)
        |> Result.bind (fun weights ->
            require
                (Weights.at weights 0 > 0.0)
                "penalty"
                "Every weight of this penalty is 0 here. For no penalty, use a strength of 0."
            |> Result.map (fun () -> Regularizer(weights, problem.Penalized, starts, problem.Settings.NonNegative)))

    /// The Hessian of a ridge on the standardized coefficients, for each penalized variable. It is empty for no ridge.
    let ridgeDiagonal (problem: Problem) (ridge: float) : float[] =
        Array.init (if ridge > 0.0 then problem.Penalized else 0) (fun variable ->
            ridge / pown problem.Design.Stretches[variable / problem.Outputs] 2)

    /// A standardized column's gradient is at most about the root of the loss. Newton's method leaves up to
    /// this share of that on the kept columns, and so on their copies.
    [<Literal>]
    let private GradientRounding = 1e-10

    /// Whether no penalized column has a gradient at the null fit, as when those that could enter are copies of kept ones.
    let private pullsOnlyByRounding (problem: Problem) : bool =
        let isRounding (variable: int) : bool =
            let gradient =
                problem.NullGradient[variable]
                * problem.Design.Stretches[variable / problem.Outputs]

            (if problem.Settings.NonNegative then
                 gradient
             else
                 abs gradient)
            <= GradientRounding * sqrt problem.NullLoss

        problem.Settings.Standardize
        && not problem.Settings.Keep.IsEmpty
        && Seq.forall isRounding (seq { 0 .. problem.Penalized - 1 })

    /// The smallest strength at which every penalized coefficient is zero, or 0 if they are zero at any strength.
    let largestStrength (problem: Problem) (regularizer: Regularizer) : float =
        if problem.NullLoss = 0.0 || pullsOnlyByRounding problem then
            0.0
        else
            regularizer.Dual(0.0, problem.NullGradient)

    /// The share of the null loss that a fit with this loss explains.
    let explained (problem: Problem) (loss: float) : float =
        if problem.NullLoss > 0.0 then
            max 0.0 (1.0 - loss / problem.NullLoss)
        else
            0.0

module internal RowProblem =
    let private withRows (problem: Problem) : RowProblem =
        {
            Problem = problem
            Data = problem.Data
            Design = problem.Design
        }

    /// `problems` is the number of them that the job holds at once.
    let create
        (settings: FitSettings)
        (problems: int)
        (control: Control)
        (data: Data)
        : Result<RowProblem, SlopeError> =
        Problem.ofRows settings problems control data |> Result.map withRows

    /// The default least-squares problem of any response, on a design and a Gram matrix that all of them share.
    let forResponses
        (columns: Data)
        (design: DesignMatrix)
        : CancellationToken -> float[] -> Result<RowProblem, SlopeError> =
        let problemOf = Problem.forResponses columns design
        fun cancellation response -> problemOf cancellation response |> Result.map withRows
