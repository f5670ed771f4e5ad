namespace Slope.Core.Discovery

open System
open Slope.Core
open Slope.Core.Families
open Slope.Core.Scaling

/// What selection at a false discovery rate found. It keeps the data, for a check to plant signals in.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type Discoveries
    internal
    (
        q: float,
        cut: float,
        settings: FitSettings,
        data: Data,
        setup: SelectionSetup,
        evidence: Evidence,
        clusters: ClusterEvidence[],
        probabilities: float[]
    ) =
    /// The false discovery rate that was asked for.
    member _.Q: float = q

    /// The discoveries, with the smallest p-value first.
    member _.Found: ClusterEvidence[] =
        clusters
        |> Array.filter _.IsDiscovery
        |> Array.sortBy (fun cluster -> cluster.PValue, cluster.Lead)

    /// All clusters, in the order of their first columns. Constant and kept columns are in none.
    member _.Clusters: ClusterEvidence[] = Array.copy clusters

    /// Each column's own posterior probability of an effect. It is 0 for a column that is in no cluster.
    member _.Probabilities: float[] = Array.copy probabilities

    /// The largest weighted p-value that makes a discovery.
    member _.Threshold: float = evidence.Threshold

    /// Whether the tests allow for a weak effect of every column. In data that are larger than about 5,000 × 5,000, they
    /// allow for those of a sample of the columns.
    member val AllowsForWeakEffects: bool =
        data.Statistics.IsSome
        || (MixedModel.randomSlots setup.Design).Length = setup.Design.PenalizedSlots

    /// The correlation between the residuals of neighbouring or repeated rows, if it shows that the rows are not
    /// independent. The false discovery rate can then be far higher than was asked for.
    member val RowCorrelation: float option =
        evidence.Models
        |> Option.bind (fun models -> DependentRows.find setup.Design models.Certain.Residuals)

    member internal _.Cut: float = cut
    member internal _.Settings: FitSettings = settings
    member internal _.Data: Data = data
    member internal _.Setup: SelectionSetup = setup
    member internal _.Evidence: Evidence = evidence

    member internal this.Describe(nameOf: Func<int, string>) : string =
        let row (cluster: ClusterEvidence) : string[] =
            [|
                nameOf.Invoke cluster.Lead
                $"{cluster.Features.Length}"
                Summary.rough cluster.PValue
                Summary.rough cluster.Probability
                $"{cluster.CredibleSet.Length}"
            |]

        Summary.lines
            [
                $"Discoveries at a false discovery rate of {show q}: {this.Found.Length} of {clusters.Length} clusters"
                yield!
                    Summary.firstRows [| "lead"; "features"; "p-value"; "probability"; "credible set" |] row this.Found
            ]

    member internal this.Printed: string = this.Describe data.Label

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Finds clusters of columns that matter, at a false discovery rate.
[<RequireQualifiedAccess>]
module Discoveries =
    /// Fewer residual degrees of freedom than this cannot measure the noise beside a signal.
    [<Literal>]
    let private LeastResidualDf = 8

    /// The least and the most iterations of the chains.
    let private usualIterations: int * int = 256, 1024

    /// The family that the tests fit. They estimate the overdispersion of counts by themselves.
    let private testedFamily (family: Family) : Result<Family, SlopeError> =
        match family with
        | Family.Gaussian
        | Family.Binomial
        | Family.Cox _ -> Ok family
        | Family.Poisson
        | Family.NegativeBinomial _ -> Ok Family.Poisson
        | Family.Multinomial
        | Family.Gamma
        | Family.Tweedie _ ->
            invalid
                "family"
                "Selection is for numbers, two classes, counts and survival times. For amounts, select on their square roots or logarithms; for several classes, on one against the rest."

    let private checkRequest (settings: FitSettings) (q: float) (cut: float) (data: Data) : Result<unit, SlopeError> =
        result {
            do! FdrSelection.checkRate q
            do! Data.requireOneResponse "Selection" data

            do!
                require
                    (cut > 0.0 && cut <= 1.0)
                    "cluster"
                    $"The correlation that joins columns must be above 0 and at most 1, but it is {show cut}."

            do!
                require
                    ((settings.Intercept || settings.Family.Kind.IsTimes)
                     && settings.Standardize
                     && not settings.NonNegative
                     && not settings.Relax)
                    "settings"
                    "Selection always has an intercept and standardized columns, and is neither non-negative nor relaxed."

            do!
                require
                    data.RowWeights.IsNone
                    "weights"
                    "Selection takes no row weights. It allows for uneven noise by itself."

            do! require data.Times.IsNone "order" "Selection needs independent rows, so it takes no series."
            do! FitChecks.check settings data

            return!
                data.Y
                |> requireEach
                    (fun y -> settings.Family <> Family.Binomial || y = 0.0 || y = 1.0)
                    "response"
                    (fun row ->
                        $"Selection for two classes needs a response of 0 or 1, but row {row} (counted from 0) is {show data.Y[row]}.")
        }

    /// Fitting the kept columns alone runs a fit's own checks, such as for a kept column that separates two classes.
    let private checkResponse
        (settings: FitSettings)
        (control: Control)
        (data: Data)
        (design: DesignMatrix)
        (kept: int[])
        : Result<unit, SlopeError> =
        let rows = data.X.Rows
        let columnOf (index: int) : int = design.Views[kept[index]].Column

        result {
            do!
                require
                    (design.PenalizedSlots > 0)
                    "features"
                    "Every column is constant or kept, so there is nothing to select."

            do!
                require
                    (rows - kept.Length - 1 >= LeastResidualDf)
                    "data"
                    $"Selection needs at least {LeastResidualDf + 1} more rows than kept columns, but there are {rows} rows and {kept.Length} kept columns."

            let named =
                { data with
                    ColumnName = Func<int, string>(columnOf >> data.ColumnName.Invoke)
                }

            let! loss =
                if data.Statistics.IsSome then
                    Ok 1.0
                else
                    FdrSelection.lossOn settings control named (Array.map (DesignMatrix.column design) kept)

            return!
                require
                    (loss > 0.0)
                    "response"
                    "The response is constant, or the kept columns fit it exactly, so there is nothing to explain."
        }

    /// Every cluster's evidence, with a credible set for each discovery.
    let private describe
        (control: Control)
        (setup: SelectionSetup)
        (evidence: Evidence)
        (inclusions: Inclusions)
        : ClusterEvidence[] =
        let taken =
            evidence.Verdicts |> Array.filter evidence.IsDiscovery |> Array.collect _.Slots

        let free = Array.except taken inclusions.Slots
        let columnOf (slot: int) : int = setup.Design.Views[slot].Column

        evidence.Verdicts
        |> Workers.map (Workers.quiet control) (fun verdict ->
            let located =
                if evidence.IsDiscovery verdict then
                    Some(CredibleSet.create setup inclusions free verdict.Slots)
                else
                    None

            ClusterEvidence(columnOf, verdict, located))

    /// By column. Copies share theirs equally.
    let private probabilities (setup: SelectionSetup) (inclusions: Inclusions) : float[] =
        let found = Array.zeroCreate setup.Design.Store.Count

        for copies in inclusions.Slots |> Array.map setup.CopiesOf |> Array.distinctBy Array.head do
            let each =
                float (inclusions.Of copies).Length / float (inclusions.Count * copies.Length)

            for slot in copies do
                found[setup.Design.Views[slot].Column] <- each

        found

    /// As `select`, with chains that run between these numbers of iterations.
    let internal selectFor
        (iterations: int * int)
        (settings: FitSettings)
        (control: Control)
        (q: float)
        (cut: float)
        (data: Data)
        : Result<Discoveries, SlopeError> =
        result {
            let! settings, data = FitChecks.withoutFactors "Selection" settings data
            let! family = testedFamily settings.Family
            do! checkRequest settings q cut data

            let tested =
                { settings with
                    Family = family
                    Intercept = true
                }

            let design = DesignMatrix.create { tested with Groups = None } false data
            do! checkResponse tested control data design (SelectionSetup.independentKept design)

            let setup =
                SelectionSetup.create tested (Workers.during 0.0 0.2 control) cut data design

            let covariances = MixedModel.covariances control setup.Design

            let! evidence, inclusions =
                Evidence.gather (Workers.during 0.2 1.0 control) setup covariances iterations q data

            let clusters = describe control setup evidence inclusions
            return Discoveries(q, cut, settings, data, setup, evidence, clusters, probabilities setup inclusions)
        }

    /// Selects at the rate q. Columns are joined while their mean |correlation| is at least the cut, for which 0.5 is
    /// usual, unless the settings give groups. The settings also give the columns to adjust for, and the family: Gaussian,
    /// binomial, Cox, or either one for counts, whose dispersion is always estimated.
    let select
        (settings: FitSettings)
        (control: Control)
        (q: float)
        (cut: float)
        (data: Data)
        : Result<Discoveries, SlopeError> =
        selectFor usualIterations settings control q cut data
