namespace Slope.Core.Discovery

open MathNet.Numerics
open Slope.Core

/// The noise of a least-squares model: how its variance differs between rows, and how heavy its tails are.
[<NoComparison; NoEquality>]
type internal NoiseModel =
    {
        /// The variance in each row.
        Variances: float[]
        /// Student's ν for the noise over its deviation, and the square of its scale. None for normal noise.
        Tail: (float * float) option
        /// The model whose residuals these describe.
        Source: Submodel
    }

module internal NoiseModel =
    /// A row with more leverage than this has fitted its own noise, so its residual says nothing.
    [<Literal>]
    let MostLeverage = 0.9

    /// The log-likelihood that a heavy tail must gain: the price of one parameter in Akaike's criterion.
    [<Literal>]
    let private TailEvidence = 1.0

    /// The rule of three: n rows that show no outlier still allow a chance of 3/n for one.
    [<Literal>]
    let private UnseenOutliers = 3.0

    [<Literal>]
    let private MostTrimmings = 6

    [<Literal>]
    let private ScaleSteps = 30

    let private freedoms: float[] =
        [| 2.0; 2.5; 3.0; 4.0; 5.0; 7.0; 10.0; 15.0; 25.0; 50.0 |]

    /// The Student's t that is likelier than the normal distribution, and than the others, for squares of mean 1.
    let private tailOf (squares: float[]) : (float * float) option =
        let fit (freedom: float) : float * (float * float) =
            let mutable scale = 1.0

            for _ in 1..ScaleSteps do
                let last = scale

                scale <-
                    max
                        1e-6
                        (squares
                         |> Array.averageBy (fun square -> (freedom + 1.0) * square / (freedom + square / last)))

            let spread = freedom * scale

            -SpecialFunctions.BetaLn(0.5, 0.5 * freedom)
            - 0.5 * log spread
            - 0.5
              * (freedom + 1.0)
              * Array.averageBy (fun square -> log (1.0 + square / spread)) squares,
            (freedom, scale)

        let likelihood, tail = freedoms |> Array.map fit |> Array.maxBy fst

        if float squares.Length * (likelihood + Constants.LogSqrt2PiE) > TailEvidence then
            Some tail
        else
            None

    let private ofResiduals (candidates: Candidates) (least: float) (model: Submodel) : NoiseModel =
        let leverages = Submodel.leverages model
        let limit = max MostLeverage (Array.average leverages)

        let rows =
            Array.init leverages.Length id
            |> Array.filter (fun row -> leverages[row] <= limit)

        let squares =
            rows
            |> Array.map (fun row -> max least (pown model.Residuals[row] 2 / (1.0 - leverages[row])))

        let variances = Unevenness.variances candidates rows squares

        {
            Variances = variances
            Tail = tailOf (Array.map2 (fun row square -> square / variances[row]) rows squares)
            Source = model
        }

    /// P(|Σ uᵢeᵢ| ≥ |Σ uᵢrᵢ|), if the residuals r are noise. No row's noise is then larger than the largest of them.
    let pValue (noise: NoiseModel) (residuals: float[]) (contrast: float[]) : float =
        let parts = Vectors.times noise.Variances (Vectors.times contrast contrast)
        let variance = Array.sum parts
        let x = Vectors.dot contrast residuals / sqrt variance

        match noise.Tail with
        | None -> Tails.normal x
        | Some(freedom, scale) ->
            let largest =
                Array.fold2 (fun most r v -> max most (r * r / v)) (x * x) residuals noise.Variances

            let variances =
                Tails.variances freedom (largest / scale)
                |> Array.map (fun (v, mass) -> v * scale, mass)

            Tails.mixture variances (parts |> Array.map (fun part -> part / variance)) x

    /// The chance that a row is an outlier, times the p-value without the row that helps the score most. It matters
    /// only where the evidence rests on one row.
    let outlierPValue (noise: NoiseModel) (leverages: float[]) (residuals: float[]) (contrast: float[]) : float =
        let parts = Vectors.times noise.Variances (Vectors.times contrast contrast)
        let variance, score = Array.sum parts, Vectors.dot contrast residuals

        // Deleting a row takes uᵢrᵢ/(1 − hᵢ) from the score, and uᵢ²/(1 − hᵢ) from its variance.
        let without (row: int) : float =
            let spread = 1.0 / max Candidates.LeastIndependence (1.0 - leverages[row])
            let left = variance - spread * parts[row]

            if left > Candidates.LeastIndependence * variance then
                max 0.0 (abs score - float (sign score) * spread * contrast[row] * residuals[row])
                / sqrt left
            else
                0.0

        UnseenOutliers * Tails.normal (Array.init parts.Length without |> Array.min)
        / float parts.Length

    /// The noise of a model. A rare column can fit an outlier, which makes the tails look lighter than they are. So
    /// columns whose p-value is above the level are dropped, and the noise is measured again.
    let estimate
        (candidates: Candidates)
        (response: float[])
        (least: float)
        (level: float)
        (model: Submodel)
        : NoiseModel =
        let trimmed (noise: NoiseModel) : NoiseModel option =
            let source = noise.Source
            let first = source.Columns.Length - source.Slots.Length

            let standsOut (index: int) : bool =
                let contrast = Submodel.contrast source (first + index)
                let effect = source.Coefficients[first + index] / Vectors.dot contrast contrast

                pValue noise (Vectors.combine source.Residuals effect [| contrast |] [| 1.0 |]) contrast
                <= level

            let left =
                Array.init source.Slots.Length id
                |> Array.filter standsOut
                |> Array.map (Array.get source.Slots)

            if left.Length = source.Slots.Length then
                None
            else
                Some(ofResiduals candidates least (Submodel.fit candidates response left))

        iterate MostTrimmings trimmed (ofResiduals candidates least model)
