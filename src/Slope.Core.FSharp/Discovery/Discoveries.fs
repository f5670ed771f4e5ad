namespace Slope.Core.Discovery

open System
open Slope.Core
open Slope.Core.Scaling

/// A cluster of columns, with the evidence that at least one of them matters given all columns outside it.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type ClusterEvidence internal (features: int[], lead: int, test: TestResult, weighted: float, isDiscovery: bool) =
    /// Its columns, counted from 0, in their order.
    member _.Features: int[] = Array.copy features

    /// The column with the strongest evidence. It need not be the one that matters.
    member _.Lead: int = lead

    /// 1 if the response rises with the lead, and −1 if it falls. 0 if other columns determine the whole cluster.
    member _.Direction: int = test.Direction

    /// The p-value of the hypothesis that none of its columns matters.
    member _.PValue: float = test.PValue

    /// The p-value over the cluster's weight, which is what the threshold applies to.
    member _.WeightedPValue: float = weighted

    /// Whether the cluster is a discovery.
    member _.IsDiscovery: bool = isDiscovery

    member internal _.Printed: string =
        $"column {lead}, in a cluster of {features.Length}: p = {Summary.rough test.PValue}"

    /// A short summary.
    override this.ToString() : string = this.Printed

/// What selection at a false discovery rate found. It keeps the data, for a check to plant signals in.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type Discoveries
    internal (q: float, cut: float, settings: FitSettings, data: Data, setup: SelectionSetup, evidence: Evidence) =
    let clusters =
        let columnOf (slot: int) : int = setup.Design.Views[slot].Column

        setup.Clusters
        |> Array.mapi (fun index slots ->
            let test, weighted = evidence.Tests[index], evidence.Weighted[index]
            let isDiscovery = weighted <= evidence.Threshold
            ClusterEvidence(Array.map columnOf slots, columnOf test.Lead, test, weighted, isDiscovery))

    /// The false discovery rate that was asked for.
    member _.Q: float = q

    /// The discoveries, with the smallest p-value first.
    member _.Found: ClusterEvidence[] =
        clusters
        |> Array.filter _.IsDiscovery
        |> Array.sortBy (fun cluster -> cluster.PValue, cluster.Lead)

    /// All clusters, in the order of their first columns. Constant and kept columns are in none.
    member _.Clusters: ClusterEvidence[] = Array.copy clusters

    /// The largest weighted p-value that makes a discovery.
    member _.Threshold: float = evidence.Threshold

    /// Whether the tests allow for many weak effects, as they do unless rows and columns both number over 5,000.
    member _.AllowsForWeakEffects: bool = MixedModel.isAffordable setup.Design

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
            |]

        Summary.lines
            [
                $"Discoveries at a false discovery rate of {show q}: {this.Found.Length} of {clusters.Length} clusters"
                yield! Summary.firstRows [| "lead"; "features"; "p-value" |] row this.Found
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

    let private checkRequest (settings: FitSettings) (q: float) (cut: float) (data: Data) : Result<unit, SlopeError> =
        result {
            do! FdrSelection.checkRate q

            do!
                require
                    (cut > 0.0 && cut <= 1.0)
                    "cluster"
                    $"The correlation that joins columns must be above 0 and at most 1, but it is {show cut}."

            do!
                require
                    (settings.Family = Family.Gaussian || settings.Family = Family.Binomial)
                    "family"
                    "Selection is for least squares and for two classes. For counts, select on their square roots or logarithms; for several classes, on one against the rest."

            do!
                require
                    (settings.Intercept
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
                |> requireEach (fun y -> settings.Family = Family.Gaussian || y = 0.0 || y = 1.0) "response" (fun row ->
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
                FdrSelection.lossOn settings control named (Array.map (DesignMatrix.column design) kept)

            return!
                require
                    (loss > 0.0)
                    "response"
                    "The response is constant, or the kept columns fit it exactly, so there is nothing to explain."
        }

    /// As `select`, with another penalty than the lasso to propose columns. The benchmark compares them.
    let internal selectWith
        (screen: Penalty)
        (settings: FitSettings)
        (control: Control)
        (q: float)
        (cut: float)
        (data: Data)
        : Result<Discoveries, SlopeError> =
        result {
            let! settings, data = FitChecks.withoutFactors "Selection" settings data
            do! checkRequest settings q cut data
            let design = DesignMatrix.create { settings with Groups = None } false data
            let kept = SelectionSetup.independentKept design
            do! checkResponse settings control data design kept

            let clusters =
                match settings.Groups with
                | Some labels -> ColumnClusters.ofLabels labels design
                | None ->
                    ColumnClusters.ofCorrelations (Workers.during 0.0 0.3 control) cut design
                    |> ColumnClusters.joinLevels (if cut < 1.0 then data.Categories else [||]) design

            let setup = SelectionSetup.create screen settings.Family data design kept clusters
            let covariances = MixedModel.covariances control design

            let! evidence =
                Evidence.gather (Workers.during 0.3 1.0 control) setup covariances q data.Y

            return Discoveries(q, cut, settings, data, setup, evidence)
        }

    /// Selects at the rate q. Columns are joined while their mean |correlation| is at least the cut, for which 0.5 is
    /// usual, unless the settings give groups. The settings also give the family and the columns to adjust for.
    let select
        (settings: FitSettings)
        (control: Control)
        (q: float)
        (cut: float)
        (data: Data)
        : Result<Discoveries, SlopeError> =
        selectWith Screening.lasso settings control q cut data
