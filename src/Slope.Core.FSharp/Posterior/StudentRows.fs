namespace Slope.Core.Posterior

open System
open System.Runtime.CompilerServices
open MathNet.Numerics
open MathNet.Numerics.Statistics
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Scaling

/// Numbers with Student's t noise, whose scale, tails and unevenness are all learned. Row i has the precision
/// λᵢ·wᵢ·exp(−Σ θₖ·trendₖᵢ)/σ², where w is its weight and λᵢ ~ Gamma(ν/2, ν/2) is latent (Geweke, 1993). So an outlier
/// gets a small precision, and no rare column is needed to explain it.
[<Sealed>]
type internal StudentRows(response: float[], weights: float[], trends: float[][], leastDegrees: float) =
    /// The prior of 1/ν is exponential with this mean, which leans to light tails where the rows are few.
    [<Literal>]
    let MeanTail = 0.25

    /// The prior standard deviation of each θ.
    [<Literal>]
    let TrendDeviation = 1.0

    /// σ² stays above about this, because the sampler holds columns to five digits.
    [<Literal>]
    let LeastVariance = 1e-8

    let used = Data.usedRows weights
    let count = float used.Length

    let trendErrors =
        trends
        |> Array.map (fun trend -> 1.0 / sqrt (0.5 * Vectors.dot trend trend + 1.0 / pown TrendDeviation 2))

    let squares = Array.zeroCreate<float> weights.Length
    let mutable variance = 1.0
    let mutable tail = 0.5 / leastDegrees
    let mutable slopes = Array.zeroCreate<float> trends.Length
    let mutable factors = weights |> Array.map ((*) count)

    /// The log posterior of 1/ν and the θ, with the λ integrated out. The trends are centred, so the factors' own
    /// logarithms add up to a constant.
    [<MethodImpl(Lanes.Hot)>]
    let logPosterior (tail: float) (slopes: float[]) (factors: float[]) (variance: float) : float =
        let degrees, scale = 1.0 / tail, tail / variance
        let mutable logs = 0.0

        for row in used do
            logs <- logs + log (1.0 + scale * factors[row] * squares[row])

        count
        * (SpecialFunctions.GammaLn(0.5 * (degrees + 1.0))
           - SpecialFunctions.GammaLn(0.5 * degrees)
           + 0.5 * log scale)
        - 0.5 * (degrees + 1.0) * logs
        - tail / MeanTail
        - 0.5 * Vectors.dot slopes slopes / pown TrendDeviation 2

    /// One Metropolis step, of about a standard error in each parameter. Heavier tails go with a smaller σ.
    let moveShape (random: Random) : unit =
        let newTail = tail + Variates.normal random / sqrt count

        if newTail > 0.0 && newTail * leastDegrees < 1.0 then
            let newVariance = variance * exp (2.0 * (tail - newTail))

            let newSlopes =
                Array.map2 (fun slope error -> slope + error * Variates.normal random) slopes trendErrors

            let newFactors =
                Vectors.combine (Array.zeroCreate weights.Length) -1.0 trends newSlopes

            for row in used do
                newFactors[row] <- count * weights[row] * exp newFactors[row]

            // σ has a flat prior, which the last term carries over to log σ².
            let logRatio =
                logPosterior newTail newSlopes newFactors newVariance
                - logPosterior tail slopes factors variance
                + (tail - newTail)

            if Variates.accepts random logRatio then
                tail <- newTail
                variance <- newVariance
                slopes <- newSlopes
                factors <- newFactors

    interface IRowModel with
        [<MethodImpl(Lanes.Hot)>]
        member _.Update(random, linear, working, precisions) =
            for row in used do
                let residual = response[row] - linear[row]
                squares[row] <- residual * residual + LeastVariance

            moveShape random
            let degrees = 1.0 / tail
            let mutable sum = 0.0

            for row in used do
                let rate = 0.5 * (degrees + factors[row] * squares[row] / variance)
                precisions[row] <- factors[row] * Variates.gamma random (0.5 * (degrees + 1.0)) / rate
                sum <- sum + precisions[row] * squares[row]

            variance <- 0.5 * sum / Variates.gamma random (0.5 * (count - 1.0))

            for row in used do
                working[row] <- response[row]
                precisions[row] <- precisions[row] / variance

        // The variance is the residuals' mean square under the Bayesian bootstrap, which holds for any shape of noise.
        member _.Moments(random, linear) =
            let mutable sum, total = 0.0, 0.0

            for row in used do
                let share = Variates.exponential random
                let residual = response[row] - linear[row]
                sum <- sum + share * weights[row] * residual * residual
                total <- total + share

            struct (linear, count * sum / total)

        // A row of Student's t has (ν + 1)/(ν + 3) of the information of a normal one with the same scale.
        member _.Information _ =
            (1.0 + tail) / (1.0 + 3.0 * tail) * Array.sum factors / variance

module internal StudentRows =
    /// The random combinations of the columns that estimate a row's size, to about 25%.
    [<Literal>]
    let private Probes = 32

    /// A residual below this share of the response is rounding.
    [<Literal>]
    let private Rounding = 1e-12

    /// The 90% quantile of |Z|.
    [<Literal>]
    let private NormalDecile = 1.645

    /// In proportion to each row's sum of squares over the standardized columns. Noise often grows with that, as it
    /// does with the length of a text.
    let rowSizes (control: Control) (design: DesignMatrix) : float[] =
        let slots = Array.init design.PenalizedSlots id
        let sizes = Array.create design.Store.Rows Rounding

        for probe in 1..Probes do
            control.Cancellation.ThrowIfCancellationRequested()
            let random = SeededRandom.stream 0 -probe

            let sums =
                DesignMatrix.product design slots (slots |> Array.map (fun _ -> Variates.normal random))

            Vectors.add 1.0 (Vectors.times sums sums) sizes

        sizes

    /// The centred logarithms of the used rows' values, and 0 in the other rows.
    let private trend (weights: float[]) (values: float[]) : float[] =
        let mean = Data.usedRows weights |> Array.averageBy (fun row -> log values[row])
        Array.map2 (fun weight value -> if weight > 0.0 then log value - mean else 0.0) weights values

    /// The largest share of the rows that have one value.
    let tiedShare (values: float[]) : float =
        float (values |> Array.countBy id |> Array.map snd |> Array.max)
        / float values.Length

    /// If a share f of the responses are equal and ν < f/(1 − f), the likelihood is unbounded: σ falls to 0, and all
    /// other rows become outliers. So ν stays far above that, and above 2, where the variance exists.
    let private leastDegrees (values: float[]) : float =
        let tied = min (tiedShare values) (1.0 - 1.0 / float values.Length)
        2.0 + 10.0 * tied / (1.0 - tied)

    /// The response less any offsets and the kept columns' fit, in units of its spread. That is measured by a quantile,
    /// so that a gross outlier does not set it. The noise's variance may be a power of each of some positive `covariates`.
    let response
        (covariates: float[][])
        (design: DesignMatrix)
        (kept: KeptBasis)
        (data: Data)
        : Result<Response, SlopeError> =
        let weights, used = design.Weights, Data.usedRows design.Weights
        let inUse (values: float[]) : float[] = Array.map (Array.get values) used
        let values = Data.responseLessOffsets data
        let left = KeptBasis.residual weights kept.Vectors values
        let struct (_, deviation) = DesignMatrix.meanAndDeviationOf weights left
        let centre = (inUse left).Median()

        let decile =
            (inUse left |> Array.map (fun value -> abs (value - centre))).Quantile 0.9

        let rounding = Rounding * (inUse values).MaximumAbsolute()

        let spread =
            if decile > rounding then
                decile / NormalDecile
            else
                deviation

        let scaled =
            Array.map2 (fun weight value -> if weight > 0.0 then (value - centre) / spread else 0.0) weights left

        requireAnswer
            (deviation > rounding)
            "There is no signal to learn: the response is constant, or the kept columns fit it exactly."
        |> Result.map (fun () ->
            // The weights are a trend too, so weights that say nothing of the noise lose their force.
            let trends = Array.append covariates [| weights |] |> Array.map (trend weights)
            let degrees = leastDegrees (inUse data.Y)

            {
                Unit = spread
                Observations = float used.Length
                KeptFit = kept.Vectors |> Array.map (Vectors.dot (Vectors.times weights values))
                NewModel = fun () -> StudentRows(scaled, weights, trends, degrees)
            })
