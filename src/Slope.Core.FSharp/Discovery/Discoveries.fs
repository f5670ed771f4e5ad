namespace Slope.Core.Discovery

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Fitting

/// A cluster of columns, with the evidence that at least one of them matters given all columns outside it.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type ClusterEvidence internal (features: int[], lead: int, test: Tested, weighted: float, isDiscovery: bool) =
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
    internal (q: float, cut: float, settings: FitSettings, data: Data, candidates: Candidates, evidence: Evidence) =
    let clusters =
        let columnOf (slot: int) : int = candidates.Design.Views[slot].Column

        candidates.Clusters
        |> Array.mapi (fun index slots ->
            let test, weighted = evidence.Tests[index], evidence.Weighted[index]

            ClusterEvidence(
                Array.map columnOf slots,
                columnOf test.Lead,
                test,
                weighted,
                weighted <= evidence.Threshold
            ))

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
    member _.AllowsForWeakEffects: bool = Background.isAffordable candidates.Design

    member internal _.Cut: float = cut
    member internal _.Settings: FitSettings = settings
    member internal _.Data: Data = data
    member internal _.Candidates: Candidates = candidates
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
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Discoveries =
    /// Fewer residual degrees of freedom than this cannot measure the noise beside a signal.
    [<Literal>]
    let private LeastFreedom = 8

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

    /// A fit's own checks of the response and the kept columns, on a problem with nothing else in it.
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
                    (rows - kept.Length - 1 >= LeastFreedom)
                    "data"
                    $"Selection needs at least {LeastFreedom + 1} more rows than kept columns, but there are {rows} rows and {kept.Length} kept columns."

            let! matrix =
                Matrix.ofColumns rows [| yield! Array.map (DesignMatrix.column design) kept; Array.zeroCreate rows |]

            let! problem =
                Unpenalized.problemOf
                    settings
                    control.Cancellation
                    { data with
                        X = matrix
                        Incomplete = [||]
                        ColumnName = Func<int, string>(columnOf >> data.ColumnName.Invoke)
                    }

            return!
                require
                    (problem.Problem.NullLoss > 0.0)
                    "response"
                    "The response is constant, or the kept columns fit it exactly, so there is nothing to explain."
        }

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
            let kept = Candidates.independentKept design
            do! checkResponse settings control data design kept

            let clusters =
                match settings.Groups with
                | Some labels -> ColumnClusters.ofLabels labels design
                | None ->
                    ColumnClusters.ofCorrelations (Workers.during 0.0 0.3 control) cut design
                    |> ColumnClusters.joinLevels (if cut < 1.0 then data.Categories else [||]) design

            let candidates = Candidates.create screen settings.Family data design kept clusters

            let covariances = Background.covariances control design

            let! evidence =
                Evidence.gather (Workers.during 0.3 1.0 control) candidates covariances q data.Y

            return Discoveries(q, cut, settings, data, candidates, evidence)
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
