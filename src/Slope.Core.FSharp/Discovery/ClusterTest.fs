namespace Slope.Core.Discovery

open Slope.Core.Numerics
open Slope.Core.Scaling

/// A model without the cluster that is tested.
[<NoComparison; NoEquality>]
type internal NullModel =
    {
        Fit: Submodel
        MixedModel: MixedModel
        /// rᵀPr, for the fit's residuals r.
        Squares: float
        /// The rows' leverages, without the tested column's.
        Leverages: float[]
        Noise: RowNoise
        /// A variance below this is rounding.
        LeastVariance: float
    }

/// The outcome of one cluster's test.
[<Struct>]
type internal TestResult =
    {
        /// The slot with the strongest evidence.
        Lead: int
        /// The sign of its effect, or 0 if the other columns leave nothing of the cluster to test.
        Direction: int
        PValue: float
    }

/// The score test of a cluster. A member's contrast u is its residual on the null model, and its score is uᵀr. The
/// members keep their random effects under the null hypothesis, so an effect must stand out from the weak ones. On real
/// responses, removing those random effects adds more false discoveries than true ones.
module internal ClusterTest =
    /// The members whose correlations are worked out. Each of the others counts as a test of its own.
    [<Literal>]
    let private MostMembers = 128

    /// For a rare column the sandwich variance rests on few rows. So it is averaged with the modelled variance, which
    /// gets the weight of this many rows.
    [<Literal>]
    let private PriorRows = 10.0

    let rowVariances (model: NullModel) : float[] =
        match model.Noise with
        | RowNoise.Numbers noise -> noise.Variances
        | RowNoise.Classes -> model.Fit.Weights
        | RowNoise.Counts overdispersion ->
            model.Fit.Weights |> Array.map (fun mean -> mean + overdispersion * mean * mean)

    /// The p-value from the sandwich variance Σ uᵢ²rᵢ²/(1 − hᵢ), known as HC2. The residuals and leverages are those of the
    /// fit with the column, so that its effect does not count as noise.
    let private sandwich (model: NullModel) (column: float[]) (contrast: float[]) (score: float) : float =
        let fit = model.Fit
        let rest = Submodel.residualOf fit column
        let weighted = Vectors.times fit.Weights rest
        let effect = score / Vectors.dot contrast weighted
        let size = Vectors.dot rest weighted
        let modelled = rowVariances model
        let mutable observed, expected, fourth = 0.0, 0.0, 0.0

        for row in 0 .. column.Length - 1 do
            let leverage = model.Leverages[row] + rest[row] * weighted[row] / size
            let square = contrast[row] * contrast[row]
            let residual = fit.Residuals[row] - effect * weighted[row]

            let variance =
                if leverage < NoiseModel.MostLeverage then
                    residual * residual / (1.0 - leverage)
                else
                    modelled[row]

            observed <- observed + square * variance
            expected <- expected + square * modelled[row]
            fourth <- fourth + pown (square * modelled[row]) 2

        // Satterthwaite's effective number of rows.
        let rows = expected * expected / fourth
        PValues.normal (score / sqrt ((rows * observed + PriorRows * expected) / (rows + PriorRows)))

    /// The largest of several p-values, each of which guards against one way that noise can look like a signal.
    let private ofLead (model: NullModel) (column: float[]) (projected: float[]) : float =
        let fit = model.Fit
        let contrast = Submodel.residualOf fit projected
        let score = Vectors.dot contrast fit.Residuals
        let information = Vectors.dot column projected
        let df = float (fit.ResidualDf - 1)
        let variances = rowVariances model

        // The factor by which heteroscedasticity changes the variance of the score.
        let inflation =
            Vectors.dot contrast (Vectors.times variances contrast)
            / (Array.average variances * Vectors.dot contrast contrast)

        let noiseVariance =
            max
                model.LeastVariance
                ((model.Squares - pown (Vectors.dot projected fit.Residuals) 2 / information)
                 / df)

        let student =
            PValues.student df (score / sqrt (noiseVariance * information * inflation))

        let heavyTailed =
            match model.Noise with
            | RowNoise.Numbers noise ->
                max
                    (NoiseModel.pValue noise fit.Residuals contrast)
                    (NoiseModel.outlierPValue noise model.Leverages fit.Residuals contrast)
            | RowNoise.Classes -> PValues.bernoulli fit.Linear contrast score
            | RowNoise.Counts overdispersion -> PValues.counts overdispersion fit.Weights contrast score

        let largest = max (max student heavyTailed) (sandwich model column contrast score)
        // This also turns NaN into 1.
        if largest <= 1.0 then largest else 1.0

    /// Tests the member with the largest z-score, and corrects for that choice. The most promising members must come first.
    let run (setup: SelectionSetup) (model: NullModel) (members: int[]) : TestResult =
        let rows = float setup.Rows
        let slots = Array.truncate MostMembers members
        let columns = Array.map (DesignMatrix.column setup.Design) slots
        let projected = Array.map model.MixedModel.Project columns

        let information =
            columns |> Array.map (fun column -> Array.map (Vectors.dot column) projected)

        let scores = Array.map (Vectors.dot model.Fit.Residuals) projected

        let testable =
            Array.init slots.Length id
            |> Array.filter (fun k -> information[k][k] > Tableau.LeastIndependence * rows)

        if testable.Length = 0 then
            {
                Lead = members[0]
                Direction = 0
                PValue = 1.0
            }
        else
            // Rounding must not choose among copies, so near ties go to the first column.
            let zScore (k: int) : float =
                abs scores[k] / sqrt (information[k][k])

            let strongest = testable |> Seq.map zScore |> Seq.max

            let lead =
                testable
                |> Seq.filter (fun k -> zScore k >= strongest * (1.0 - 1e-9))
                |> Seq.minBy (Array.get slots)

            let pValue = ofLead model columns[lead] projected[lead]

            let correlations =
                testable
                |> Array.map (fun j ->
                    testable
                    |> Array.map (fun k -> information[j][k] / sqrt (information[j][j] * information[k][k])))

            let tests =
                PValues.multiplicity correlations pValue + float (members.Length - slots.Length)

            {
                Lead = slots[lead]
                Direction = sign scores[lead]
                PValue = min 1.0 (pValue * tests)
            }
