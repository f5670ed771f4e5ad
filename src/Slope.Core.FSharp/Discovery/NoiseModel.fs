namespace Slope.Core.Discovery

open MathNet.Numerics
open Slope.Core
open Slope.Core.Numerics

/// The noise of a least-squares model: how its variance differs between rows, and how heavy its tails are.
[<NoComparison; NoEquality>]
type internal NoiseModel =
    {
        /// The variance in each row.
        Variances: float[]
        /// The ν and the squared scale of the Student's t that fits the standardized noise. None for normal noise.
        Tail: (float * float) option
        /// The model whose residuals these describe.
        Source: Submodel
    }

/// How the rows vary about a model's means.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal RowNoise =
    | Numbers of NoiseModel
    | Classes
    /// Counts with the variances μ + overdispersion·μ². The events of a survival time are such counts, with none.
    | Counts of overdispersion: float

module internal NoiseModel =
    /// A row with more leverage than this has fitted its own noise, so its residual says nothing.
    [<Literal>]
    let MostLeverage = 0.9

    /// The log-likelihood that a heavy tail must gain: Akaike's penalty for one parameter.
    [<Literal>]
    let private TailEvidence = 1.0

    /// The rule of three: n rows that show no outlier still allow a chance of 3/n for one.
    [<Literal>]
    let private UnseenOutliers = 3.0

    [<Literal>]
    let private MostRefits = 6

    /// The steps of the EM algorithm for the scale of Student's t.
    [<Literal>]
    let private ScaleSteps = 30

    /// The values of ν that are tried.
    let private tailDfs: float[] =
        [| 2.0; 2.5; 3.0; 4.0; 5.0; 7.0; 10.0; 15.0; 25.0; 50.0 |]

    /// The maximum-likelihood squared scale of Student's t with ν = df, for the squares of a sample.
    let private studentScale (squares: float[]) (df: float) : float =
        let step (scale: float) : float option =
            Some(
                max
                    1e-6
                    (squares
                     |> Array.averageBy (fun square -> (df + 1.0) * square / (df + square / scale)))
            )

        iterate ScaleSteps step 1.0

    /// The best Student's t for squares of mean 1, if it beats the normal distribution.
    let private tailOf (squares: float[]) : (float * float) option =
        let meanLogLikelihood (df: float, scale: float) : float =
            let kernel =
                squares |> Array.averageBy (fun square -> log (1.0 + square / (df * scale)))

            -SpecialFunctions.BetaLn(0.5, 0.5 * df)
            - 0.5 * log (df * scale)
            - 0.5 * (df + 1.0) * kernel

        let best =
            tailDfs
            |> Array.map (fun df -> df, studentScale squares df)
            |> Array.maxBy meanLogLikelihood
        // The normal distribution's mean log-likelihood is −log √(2πe).
        let gain = float squares.Length * (meanLogLikelihood best + Constants.LogSqrt2PiE)
        if gain > TailEvidence then Some best else None

    /// From the squared residuals over 1 − leverage, which are kept above `least`.
    let private ofResiduals (setup: SelectionSetup) (least: float) (model: Submodel) : NoiseModel =
        let leverages = Submodel.leverages model
        let limit = max MostLeverage (Array.average leverages)

        let rows =
            Array.init leverages.Length id
            |> Array.filter (fun row -> leverages[row] <= limit)

        let squares =
            rows
            |> Array.map (fun row -> max least (pown model.Residuals[row] 2 / (1.0 - leverages[row])))

        let variances = Heteroscedasticity.variances setup rows squares

        {
            Variances = variances
            Tail = tailOf (Array.map2 (fun row square -> square / variances[row]) rows squares)
            Source = model
        }

    /// P(|Σ uᵢeᵢ| ≥ |Σ uᵢrᵢ|) for noise e and a contrast u. Under the null hypothesis the residuals r are the noise, so
    /// a heavy tail is cut off at the largest of them.
    let pValue (noise: NoiseModel) (residuals: float[]) (contrast: float[]) : float =
        let parts = Vectors.times noise.Variances (Vectors.times contrast contrast)
        let variance = Array.sum parts
        let x = Vectors.dot contrast residuals / sqrt variance

        match noise.Tail with
        | None -> PValues.normal x
        | Some(df, scale) ->
            let largest =
                Array.fold2 (fun most r v -> max most (r * r / v)) (x * x) residuals noise.Variances

            let variances =
                PValues.variances df (largest / scale)
                |> Array.map (fun (v, mass) -> v * scale, mass)

            PValues.mixture variances (parts |> Array.map (fun part -> part / variance)) x

    /// The chance that a row is an outlier, times the p-value without the row that helps the score most. It matters
    /// only where the evidence rests on one row.
    let outlierPValue (noise: NoiseModel) (leverages: float[]) (residuals: float[]) (contrast: float[]) : float =
        let parts = Vectors.times noise.Variances (Vectors.times contrast contrast)
        let variance, score = Array.sum parts, Vectors.dot contrast residuals

        // Deleting a row takes uᵢrᵢ/(1 − hᵢ) from the score, and uᵢ²/(1 − hᵢ) from its variance.
        let without (row: int) : float =
            let spread = 1.0 / max Tableau.LeastIndependence (1.0 - leverages[row])
            let left = variance - spread * parts[row]

            if left > Tableau.LeastIndependence * variance then
                max 0.0 (abs score - float (sign score) * spread * contrast[row] * residuals[row])
                / sqrt left
            else
                0.0

        UnseenOutliers * PValues.normal (Array.init parts.Length without |> Array.min)
        / float parts.Length

    /// The noise of a model. A rare column can fit an outlier, which makes the tails look lighter than they are. So
    /// columns whose p-value is above the level are dropped, and the noise is measured again.
    let estimate (setup: SelectionSetup) (data: Data) (least: float) (level: float) (model: Submodel) : NoiseModel =
        let refit (noise: NoiseModel) : NoiseModel option =
            let source = noise.Source
            let first = source.Columns.Length - source.Slots.Length

            // The test is on the residuals of the model without this column.
            let isSignificant (index: int) : bool =
                let contrast = Submodel.contrast source (first + index)
                let effect = source.Coefficients[first + index] / Vectors.dot contrast contrast

                pValue noise (Vectors.plus effect contrast source.Residuals) contrast <= level

            let left =
                Array.init source.Slots.Length id
                |> Array.filter isSignificant
                |> Array.map (Array.get source.Slots)

            if left.Length = source.Slots.Length then
                None
            else
                Some(ofResiduals setup least (Submodel.fit setup data left))

        iterate MostRefits refit (ofResiduals setup least model)
