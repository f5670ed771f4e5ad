namespace Slope.Core.Discovery

open System.Collections.Concurrent
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling

/// The tests of all clusters on one response.
[<NoComparison; NoEquality>]
type internal Evidence =
    {
        Response: float[]
        Tests: TestResult[]
        /// Each p-value over its weight.
        Weighted: float[]
        /// A cluster is a discovery if its weighted p-value is at most this.
        Threshold: float
        /// The model whose residuals stand for the noise.
        Model: Submodel
    }

/// The steps of selection for one response: screening, the models of the noise and of the random effects, a test of each
/// cluster, and the weighted Benjamini–Hochberg procedure.
module internal Evidence =
    /// A cluster whose members all have a plain p-value above this, and above q, is not worth the full test.
    [<Literal>]
    let private Promising = 0.1

    /// While the variance of the random effects is estimated, only the columns whose z-scores pass the search's threshold
    /// by this much are fixed effects. The weaker ones may be the largest random effects, and fitting them would bias it.
    [<Literal>]
    let private StrongMargin = 0.5

    /// Makes the null model of any submodel. They all share Σ⁻¹ times each column, which is solved for once.
    let private nullModels
        (setup: SelectionSetup)
        (covariance: Covariance)
        (noise: NoiseModel option)
        (baseline: Submodel)
        : Submodel -> NullModel =
        let solvedBaseline = Array.map covariance.Solve baseline.Columns
        let known = ConcurrentDictionary<int, float[]>()

        let solved (slot: int) : float[] =
            known.GetOrAdd(slot, DesignMatrix.column setup.Design >> covariance.Solve)

        fun model ->
            let mixed =
                MixedModel.create covariance model (Array.append solvedBaseline (Array.map solved model.Slots))

            {
                Fit = model
                MixedModel = mixed
                Squares = Vectors.dot model.Residuals (mixed.Project model.Residuals)
                Leverages = Submodel.leverages model
                Noise = noise
                LeastVariance = Screening.leastVariance baseline
            }

    /// Tests a cluster with no member in the screened model, which is then its null model.
    let private testOutside
        (setup: SelectionSetup)
        (q: float)
        (screened: Screened)
        (model: NullModel)
        (cluster: int[])
        : TestResult =
        let members = Screening.ranked setup screened cluster
        let plain = PValues.normal (Screening.zScore setup screened members[0])

        if plain > max Promising q then
            {
                Lead = members[0]
                Direction = screened.Model.Direction members[0]
                PValue = min 1.0 (plain * float members.Length)
            }
        else
            ClusterTest.run setup model members

    let private ofScreened
        (control: Control)
        (setup: SelectionSetup)
        (covariances: Lazy<Covariance>[])
        (q: float)
        (response: float[])
        (baseline: Submodel)
        (screened: Screened)
        : Evidence =
        let fit = Submodel.fit setup response
        let full = fit (Screening.slots screened)
        let threshold = Screening.threshold setup
        let least = Screening.leastVariance baseline
        let deviation = sqrt (max least (full.ResidualSquares / float full.ResidualDf))

        let noise =
            if setup.IsBinary then
                None
            else
                Some(NoiseModel.estimate setup response least (PValues.normal threshold) full)

        let strong =
            full.Slots
            |> Array.filter (fun slot -> Screening.zScore setup screened slot > threshold + StrongMargin)

        let nullModel =
            nullModels setup (MixedModel.choose covariances (fit strong)) noise baseline

        let fullNull, isInFull = nullModel full, Set.ofArray full.Slots

        // The covariance of each of some slots with what a model adds to the baseline, in standard errors.
        let withPrediction (model: Submodel) (slots: int[]) : float[] =
            Array.map2 (-) baseline.Residuals model.Residuals
            |> DesignMatrix.correlations setup.Design slots
            |> Array.map (fun covariance -> abs covariance * sqrt (float setup.Rows) / deviation)

        let withFull = withPrediction full (Array.init setup.Design.PenalizedSlots id)

        // A cluster's test, and the largest such covariance of a member with its null model, which sets its weight.
        let test (cluster: int[]) : TestResult * float =
            if Array.exists isInFull.Contains cluster then
                let without = Screening.without control setup cluster screened
                let model = fit (Screening.slots without)

                ClusterTest.run setup (nullModel model) (Screening.ranked setup without cluster),
                Array.max (withPrediction model cluster)
            else
                testOutside setup q screened fullNull cluster, cluster |> Seq.map (Array.get withFull) |> Seq.max

        let tests, withNull = Workers.map control test setup.Clusters |> Array.unzip

        let weighted =
            WeightedBh.weights (Array.map Array.length setup.Clusters) withNull tests
            |> Array.map2 (fun test -> WeightedBh.weighted q test.PValue) tests

        {
            Response = response
            Tests = tests
            Weighted = weighted
            Threshold = WeightedBh.threshold q weighted
            Model = noise |> Option.map _.Source |> Option.defaultValue full
        }

    let gather
        (control: Control)
        (setup: SelectionSetup)
        (covariances: Lazy<Covariance>[])
        (q: float)
        (response: float[])
        : Result<Evidence, SlopeError> =
        let baseline = Submodel.fit setup response [||]

        Screening.run (Workers.during 0.0 0.3 control) setup baseline.Residuals
        |> Result.map (ofScreened (Workers.during 0.3 1.0 control) setup covariances q response baseline)
