namespace Slope.Core.Problems

open System
open Slope.Core
open Slope.Core.Penalties
open Slope.Core.Scaling
open Slope.Core.Losses

/// A loss in standardized variables, with the fit of its null model. It holds no rows, and it never changes, so the fits
/// at all penalties share it.
[<NoComparison; NoEquality>]
type internal Problem =
    {
        Settings: FitSettings
        Scaling: Standardization
        DataFit: DataFit
        /// 0, 1, … for all variables. The penalized ones come first, and the others are called *free*.
        Variables: int[]
        /// The relative ridge that keeps the Hessian of the free variables positive definite.
        FreeRidge: float
        /// The best fit whose penalized coefficients are all zero, with its loss and its negative gradient. The loss
        /// is given as exactly 0 if that fit is perfect.
        NullFit: float[]
        NullLoss: float
        NullGradient: float[]
        /// Whether the null model's loss has no minimum, as when the unpenalized columns separate two classes.
        NullFitDiverges: bool
    }

    member this.Outputs: int = this.DataFit.Outputs
    member this.Penalized: int = this.Scaling.PenalizedSlots * this.Outputs
    member this.NewLoss() : ISmoothLoss = this.DataFit.NewLoss()

    /// A bound on the rank of the loss's Hessian.
    member this.MaxRank: int =
        this.DataFit.Observations
        * this.Settings.Family.Distribution.IdentifiableOutputs this.Outputs

    /// A penalized variable over its standardized coefficient.
    member this.PenaltyFactor(variable: int) : float =
        this.Scaling.PenaltyFactors[variable / this.Outputs]

module internal Problem =
    /// With no penalized variable, the free ones are the whole answer, so their ridge is as small as rounding allows.
    [<Literal>]
    let private UnpenalizedRidge = 1e-15

    /// A loss within this share of the saturated model's differs from it only by rounding.
    [<Literal>]
    let private Saturated = 1e-13

    /// A standardized column's gradient is at most about the root of the loss. Newton's method leaves up to this share
    /// of that on the unpenalized columns, and so on any copies of them.
    [<Literal>]
    let private GradientRounding = 1e-10

    /// Fits the null model. Its search starts with the last variables at `intercepts`, and all others at zero.
    let create (settings: FitSettings) (scaling: Standardization) (intercepts: float[]) (dataFit: DataFit) : Problem =
        let variables = Array.init (scaling.Views.Length * dataFit.Outputs) id
        let free = variables[scaling.PenalizedSlots * dataFit.Outputs ..]
        let coefficients = Array.zeroCreate<float> variables.Length
        intercepts.CopyTo(coefficients, coefficients.Length - intercepts.Length)

        let ridge =
            if scaling.PenalizedSlots = 0 then
                UnpenalizedRidge
            else
                Factoring.Ridge

        let smooth = dataFit.NewLoss()

        let freeFit =
            FreeNewton(smooth, free, ridge).Minimize(coefficients, smooth.MoveTo coefficients)

        let gradient = Array.zeroCreate<float> variables.Length
        smooth.Gradient(ReadOnlySpan variables, Span gradient)

        let isPerfect =
            Double.IsFinite freeFit.Loss
            && freeFit.Loss <= dataFit.LeastLoss * (1.0 + Saturated) + smooth.Rounding

        {
            Settings = settings
            Scaling = scaling
            DataFit = dataFit
            Variables = variables
            FreeRidge = ridge
            NullFit = coefficients
            NullLoss = (if isPerfect then 0.0 else freeFit.Loss)
            NullGradient = gradient
            NullFitDiverges = freeFit.Diverges
        }

    /// How many things the penalty ranks: groups, or else penalized coefficients. Constant columns are not among them.
    let units (problem: Problem) : int =
        match problem.Scaling.GroupStarts with
        | Some starts -> starts.Length - 1
        | None -> problem.Penalized

    /// A user's list of weights may also count the constant columns. Their coefficients are zero and rank last, so the
    /// last weights are dropped.
    let private withoutConstantColumns (problem: Problem) (shape: Shape) : Shape =
        let kept = Set.ofList problem.Settings.Keep

        let withConstants () : int =
            match problem.Settings.Groups with
            | Some labels ->
                labels
                |> Seq.indexed
                |> Seq.filter (fst >> kept.Contains >> not)
                |> Seq.distinctBy snd
                |> Seq.length
            | None -> (problem.Scaling.Features - kept.Count) * problem.Outputs

        match shape with
        | Shape.Custom weights when weights.Length <= withConstants () ->
            Shape.Custom(List.truncate (units problem) weights)
        | _ -> shape

    /// A shape's penalty on the problem's variables. A group holds its features' coefficients in all outputs.
    let regularizer (problem: Problem) (shape: Shape) : Result<Regularizer, SlopeError> =
        let starts =
            problem.Scaling.GroupStarts |> Option.map (Array.map ((*) problem.Outputs))

        Weights.ofShape (Some problem.DataFit.SampleSize) (units problem) (withoutConstantColumns problem shape)
        |> Result.bind (fun weights ->
            require
                (Weights.at weights 0 > 0.0)
                "penalty"
                "Every weight of this penalty is 0 here. For no penalty, use a strength of 0."
            |> Result.map (fun () -> Regularizer(weights, problem.Penalized, starts, problem.Settings.NonNegative)))

    /// The Hessian of a ridge on the standardized coefficients, for each penalized variable. It is empty for no ridge.
    let ridgeDiagonal (problem: Problem) (ridge: float) : float[] =
        Array.init (if ridge > 0.0 then problem.Penalized else 0) (fun variable ->
            ridge / pown (problem.PenaltyFactor variable) 2)

    /// Whether the null fit's gradient is only rounding error, as when the penalized columns copy unpenalized ones.
    let private hasNoGradient (problem: Problem) : bool =
        let isRounding (variable: int) : bool =
            let gradient = problem.NullGradient[variable] * problem.PenaltyFactor variable

            let size =
                if problem.Settings.NonNegative then
                    gradient
                else
                    abs gradient

            size <= GradientRounding * sqrt problem.NullLoss

        problem.Settings.Standardize
        && not problem.Settings.Keep.IsEmpty
        && Seq.forall isRounding (seq { 0 .. problem.Penalized - 1 })

    /// λ_max, the dual norm of the null fit's gradient: the smallest λ at which every penalized coefficient is zero.
    /// It is 0 if they are zero at any λ.
    let lambdaMax (problem: Problem) (regularizer: Regularizer) : float =
        if problem.NullLoss = 0.0 || hasNoGradient problem then
            0.0
        else
            regularizer.Dual(0.0, problem.NullGradient)

    /// The share of the null loss that a fit with this loss explains.
    let explained (problem: Problem) (loss: float) : float =
        if problem.NullLoss > 0.0 then
            Math.Clamp(
                1.0
                - (loss - problem.DataFit.Padding) / (problem.NullLoss - problem.DataFit.Padding),
                0.0,
                1.0
            )
        else
            0.0
