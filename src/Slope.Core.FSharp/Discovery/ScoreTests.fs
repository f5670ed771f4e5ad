namespace Slope.Core.Discovery

open System.Collections.Concurrent
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Families
open Slope.Core.Scaling
open Slope.Core.Posterior

/// A cluster, with its test.
[<NoComparison; NoEquality>]
type internal Tested =
    {
        Slots: int[]
        Result: TestResult
        /// The slots of its null model, which include any that stand in for it.
        Adjusted: int[]
        /// The largest covariance of a member with what the null model adds to the baseline, in standard errors.
        Covariance: float
    }

/// The models of one response, apart from any cluster.
[<NoComparison; NoEquality>]
type internal ResponseModels =
    {
        /// The model of the intercept and the kept columns.
        Baseline: Submodel
        /// The model whose residuals stand for the noise.
        Model: Submodel
        /// The model of the effects that are too large to be due to dependent rows. Weaker columns could fit that dependence,
        /// and so hide it.
        Certain: Submodel
        Noise: RowNoise
    }

/// The score tests of one response.
[<NoComparison; NoEquality>]
type internal ScoreTests =
    {
        Models: ResponseModels
        /// Tests a cluster, or any union of clusters.
        Test: int[] -> Tested
    }

/// Prepares the tests of one response: screening, and the models of the noise and of the random effects.
module internal ScoreTests =
    /// A cluster whose members all have a plain p-value above this, and above q, is not worth the full test.
    [<Literal>]
    let private Promising = 0.1

    /// Among many clusters that bound is lower, so that about this many pass it by chance.
    [<Literal>]
    let private MostPromising = 500.0

    /// While the variance of the random effects is estimated, only the columns whose z-scores pass the search's threshold
    /// by this much are fixed effects. The weaker ones may be the largest random effects, and fitting them would bias it.
    [<Literal>]
    let private StrongMargin = 0.5

    /// Four equal rows for each subject double every z-score.
    [<Literal>]
    let private CertainMultiple = 2.0

    /// Makes the null model of any submodel. They all share Σ⁻¹ times each column, which is solved for once.
    let private nullModels
        (setup: SelectionSetup)
        (covariance: Covariance)
        (noise: RowNoise)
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

        if plain > min (max Promising q) (MostPromising / float setup.Clusters.Length) then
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
        (data: Data)
        (baseline: Submodel)
        (screened: Screened)
        : ScoreTests =
        let fit = Submodel.fit setup data
        let full = fit (Screening.slots screened)
        let threshold = Screening.threshold setup
        let least = Screening.leastVariance baseline
        let deviation = sqrt (max least (full.ResidualSquares / float full.ResidualDf))

        let noise =
            match setup.Family.Kind with
            | ResponseKind.Numbers ->
                RowNoise.Numbers(NoiseModel.estimate setup data least (PValues.normal threshold) full)
            | ResponseKind.Classes -> RowNoise.Classes
            | ResponseKind.Amounts -> RowNoise.Counts(CountRows.overdispersion full.Residuals full.Weights)
            | ResponseKind.Times -> RowNoise.Counts 0.0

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

        let test (cluster: int[]) : Tested =
            if Array.exists isInFull.Contains cluster then
                let without = Screening.without control setup cluster screened
                let model = fit (Screening.slots without)

                {
                    Slots = cluster
                    Result = ClusterTest.run setup (nullModel model) (Screening.ranked setup without cluster)
                    Adjusted = model.Slots
                    Covariance = Array.max (withPrediction model cluster)
                }
            else
                {
                    Slots = cluster
                    Result = testOutside setup q screened fullNull cluster
                    Adjusted = full.Slots
                    Covariance = cluster |> Seq.map (Array.get withFull) |> Seq.max
                }

        {
            Models =
                {
                    Baseline = baseline
                    Model =
                        match noise with
                        | RowNoise.Numbers model -> model.Source
                        | _ -> full
                    Certain = fit (Screening.strongest CertainMultiple screened)
                    Noise = noise
                }
            Test = test
        }

    /// The residuals that are screened by least squares. Those of counts and times are skewed, so their deviance
    /// residuals are taken, and the kept columns are regressed out of those.
    let private screenedResiduals (setup: SelectionSetup) (baseline: Submodel) : float[] =
        let deviance (residual: float) (mean: float) : float =
            float (sign residual)
            * sqrt (2.0 * Likelihood.relativeEntropy (mean + residual) mean)

        if setup.Family.Kind.IsNumbers || setup.Family.Kind.IsClasses then
            baseline.Residuals
        else
            Array.map2 deviance baseline.Residuals baseline.Weights
            |> KeptBasis.residual setup.Design.Weights setup.KeptBasis.Vectors

    let create
        (control: Control)
        (setup: SelectionSetup)
        (covariances: Lazy<Covariance>[])
        (q: float)
        (data: Data)
        : Result<ScoreTests, SlopeError> =
        let baseline = Submodel.fit setup data [||]

        Screening.run control setup (screenedResiduals setup baseline)
        |> Result.map (ofScreened control setup covariances q data baseline)
