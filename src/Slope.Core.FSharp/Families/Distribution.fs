namespace Slope.Core.Families

open Slope.Core

/// The kind of values that a response holds. Code outside this folder knows a family only by its kind and its members.
[<RequireQualifiedAccess>]
type internal ResponseKind =
    /// Any numbers, fitted by least squares.
    | Numbers
    /// Numbers from 0 up, with a logarithmic link.
    | Amounts
    /// With one output, two classes or their proportions. With several, one class for each output.
    | Classes
    /// Times to an event, some of them censored.
    | Times

/// All that fitting, tuning and predicting need of a family.
[<AbstractClass>]
type internal Distribution(title: string, kind: ResponseKind) =
    /// The model's name, as in "Poisson regression".
    member _.Title: string = title

    member _.Kind: ResponseKind = kind

    /// Fails if the family's own parameter is out of its range.
    abstract CheckParameter: unit -> Result<unit, SlopeError>
    default _.CheckParameter() = Ok()

    /// The number of linear predictors of a row, if the response suits the family. Rows of weight zero do not count.
    abstract Check: data: Data -> Result<int, SlopeError>

    /// How many of a row's linear predictors the likelihood can tell apart.
    abstract IdentifiableOutputs: outputs: int -> int
    default _.IdentifiableOutputs outputs = outputs

    /// The intercepts to report, where the likelihood determines them only up to a shift.
    abstract NormalizeIntercepts: intercepts: float[] -> float[]
    default _.NormalizeIntercepts intercepts = intercepts

    /// The link function, from a mean to its linear predictor.
    abstract Link: mean: float -> float
    default _.Link mean = log mean

    /// Turns one row's linear predictors into its means, in place.
    abstract InverseLink: values: System.Span<float> -> unit
    default _.InverseLink values = values[0] <- exp values[0]

    /// The inverse link for all rows and outputs, with vector instructions where they pay.
    abstract Means: outputs: int * linear: float[] * means: float[] -> unit

    default _.Means(_, linear, means) =
        for row in 0 .. linear.Length - 1 do
            means[row] <- exp linear[row]

    member this.MeansOf(outputs: int, linear: float[]) : float[] =
        let means = Array.zeroCreate linear.Length
        this.Means(outputs, linear, means)
        means

    /// The response on the scale of the means, for each row and output. A multinomial class becomes its indicators.
    abstract Targets: outputs: int * data: Data -> float[]
    default _.Targets(_, data) = data.Y

    /// The loss of the saturated model in one row.
    abstract LeastLoss: target: float -> float
    default _.LeastLoss _ = 0.0

    /// What the reported objective has beyond the loss that the solver sees.
    abstract Constant: data: Data -> float
    default _.Constant _ = 0.0

    /// The loss of some targets, with the data's weights scaled to add up to 1.
    abstract Likelihood: data: Data * weights: float[] * targets: float[] -> ILikelihood

    /// Scores some rows of the data, for models that were fitted to the training rows.
    abstract Scorer: data: Data * outputs: int * heldOut: int[] * isTraining: (int -> bool) -> IScorer

module internal Responses =
    /// The values of the rows that have any weight.
    let used (data: Data) (values: float[]) : float[] =
        Data.usedRows (Data.weightsOf data) |> Array.map (Array.get values)

    let checkEach (data: Data) (isValid: float -> bool) (rule: string) : Result<unit, SlopeError> =
        Array.zip data.Y (Data.weightsOf data)
        |> requireEach (fun (value, weight) -> weight = 0.0 || isValid value) "response" (fun row ->
            $"{rule}, but {data.RowName.Invoke row} is {show data.Y[row]}.")

    let requireTwoClasses (holds: bool) : Result<unit, SlopeError> =
        require holds "response" "The response has one class only, so there is nothing to tell apart."

    /// Checks a response that must not be negative, and must not be 0 in all rows.
    let checkAmounts (title: string) (noun: string) (data: Data) : Result<int, SlopeError> =
        result {
            do! checkEach data (fun value -> value >= 0.0) $"{title} {noun}s must not be negative"

            do!
                require
                    (Array.max (used data data.Y) > 0.0)
                    "response"
                    $"Every {noun} is 0, so a {title} model has no finite intercept."

            return 1
        }
