namespace Slope.Core.Discovery

open Slope.Core
open Slope.Core.Scaling

/// A model without the cluster that is tested.
[<NoComparison; NoEquality>]
type internal NullModel =
    {
        Fit: Submodel
        Background: Background
        /// rᵀPr, for the fit's residuals r.
        Squares: float
        /// The rows' leverages, without the tested column's.
        Leverages: float[]
        /// None for two classes, whose variances follow from their means.
        Noise: NoiseModel option
        /// A variance below this is rounding.
        LeastVariance: float
    }

/// The outcome of one cluster's test.
[<Struct>]
type internal Tested =
    {
        /// The slot with the strongest evidence.
        Lead: int
        /// The sign of its effect, or 0 if the other columns leave nothing of the cluster to test.
        Direction: int
        PValue: float
    }

/// The score test of a cluster. Each member's contrast u is what the other columns leave of it, and its score is uᵀr.
/// The members stay in the background, so an effect must stand out from the weak ones. On real responses, taking them
/// out adds more false discoveries than true ones.
module internal ClusterTest =
    /// The members whose correlations are worked out. Each of the others counts as a test of its own.
    [<Literal>]
    let private MostMembers = 128

    /// The modelled variance counts as this many rows beside the sandwich, which has few for a rare column.
    [<Literal>]
    let private PriorRows = 10.0

    let rowVariances (model: NullModel) : float[] =
        model.Noise |> Option.map _.Variances |> Option.defaultValue model.Fit.Weights

    /// From Σ uᵢ²rᵢ²/(1 − hᵢ), with the residuals of a fit that includes the column, so that its signal is not noise.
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

        let rows = expected * expected / fourth
        Tails.normal (score / sqrt ((rows * observed + PriorRows * expected) / (rows + PriorRows)))

    /// The largest of several p-values, each of which guards against one way that noise can look like a signal.
    let private ofLead (model: NullModel) (column: float[]) (projected: float[]) : float =
        let fit = model.Fit
        let contrast = Submodel.residualOf fit projected
        let score = Vectors.dot contrast fit.Residuals
        let information = Vectors.dot column projected
        let freedom = float (fit.Freedom - 1)
        let variances = rowVariances model

        let unevenness =
            Vectors.dot contrast (Vectors.times variances contrast)
            / (Array.average variances * Vectors.dot contrast contrast)

        let left =
            max
                model.LeastVariance
                ((model.Squares - pown (Vectors.dot projected fit.Residuals) 2 / information)
                 / freedom)

        let mixed = Tails.student freedom (score / sqrt (left * information * unevenness))

        let tailed =
            match model.Noise with
            | Some noise ->
                max
                    (NoiseModel.pValue noise fit.Residuals contrast)
                    (NoiseModel.outlierPValue noise model.Leverages fit.Residuals contrast)
            | None -> Tails.bernoulli fit.Linear contrast score

        let largest = max (max mixed tailed) (sandwich model column contrast score)
        if largest <= 1.0 then largest else 1.0

    /// The members come with the most promising first.
    let run (candidates: Candidates) (model: NullModel) (members: int[]) : Tested =
        let rows = float candidates.Rows
        let slots = Array.truncate MostMembers members
        let columns = Array.map (DesignMatrix.column candidates.Design) slots
        let projected = Array.map model.Background.Project columns

        let information =
            columns |> Array.map (fun column -> Array.map (Vectors.dot column) projected)

        let scores = Array.map (Vectors.dot model.Fit.Residuals) projected

        let testable =
            Array.init slots.Length id
            |> Array.filter (fun k -> information[k][k] > Candidates.LeastIndependence * rows)

        if testable.Length = 0 then
            {
                Lead = members[0]
                Direction = 0
                PValue = 1.0
            }
        else
            // Rounding must not choose among copies, so near ties go to the first column.
            let strength (k: int) : float =
                abs scores[k] / sqrt (information[k][k])

            let strongest = testable |> Seq.map strength |> Seq.max

            let lead =
                testable
                |> Seq.filter (fun k -> strength k >= strongest * (1.0 - 1e-9))
                |> Seq.minBy (Array.get slots)

            let pValue = ofLead model columns[lead] projected[lead]

            let correlations =
                testable
                |> Array.map (fun j ->
                    testable
                    |> Array.map (fun k -> information[j][k] / sqrt (information[j][j] * information[k][k])))

            {
                Lead = slots[lead]
                Direction = sign scores[lead]
                PValue =
                    min
                        1.0
                        (pValue
                         * (Tails.multiplicity correlations pValue + float (members.Length - slots.Length)))
            }
