namespace Slope.Core.Discovery

open Slope.Core
open Slope.Core.Posterior

/// The evidence for one cluster or region.
[<NoComparison; NoEquality>]
type internal Verdict =
    {
        Slots: int[]
        Test: TestResult
        /// The p-value over its weight.
        Weighted: float
        /// The posterior probability that some member has an effect.
        Probability: float
    }

/// The evidence for all clusters on one response.
[<NoComparison; NoEquality>]
type internal Evidence =
    {
        /// Each feature is in one of them.
        Verdicts: Verdict[]
        /// A cluster is a discovery if its weighted p-value is at most this.
        Threshold: float
        /// Summary statistics have none.
        Models: ResponseModels option
    }

    member this.IsDiscovery(verdict: Verdict) : bool = verdict.Weighted <= this.Threshold

/// The steps of selection for one response: the posterior, the regions, a score test of each cluster, and the list.
module internal Evidence =
    let private weigh
        (control: Control)
        (setup: SelectionSetup)
        (q: float)
        (inclusions: Inclusions)
        (test: int[] -> Tested)
        : Evidence =
        let tested =
            Regions.join control setup inclusions q
            |> Workers.map (Workers.during 0.8 1.0 control) test
            |> Regions.widen setup inclusions test q

        let results = tested |> Array.map _.Result

        let weighted =
            WeightedBh.weights (tested |> Array.map _.Slots.Length) (tested |> Array.map _.Covariance) results
            |> Array.map2 (fun test -> WeightedBh.weighted q test.PValue) results

        let threshold = WeightedBh.threshold q weighted

        let findings =
            tested
            |> Array.mapi (fun index cluster ->
                {
                    Passes = weighted[index] <= threshold
                    Probability = inclusions.Share(inclusions.Of cluster.Slots)
                    Clear = inclusions.Share(inclusions.Clear cluster.Slots)
                })

        let listed = Decision.discoveries q findings

        // The posterior acts through the weights, so that the threshold alone still makes the list. A cluster that it
        // adds gets just the weight that it needs, and one that it strikes off gets none.
        let verdict (index: int) (cluster: Tested) : Verdict =
            {
                Slots = cluster.Slots
                Test = cluster.Result
                Probability = findings[index].Probability
                Weighted =
                    if listed.Contains index then min weighted[index] threshold
                    elif findings[index].Passes then 1.0
                    else weighted[index]
            }

        {
            Verdicts = Array.mapi verdict tested
            Threshold = threshold
            Models = None
        }

    /// The chains run between the two numbers of iterations.
    let gather
        (control: Control)
        (setup: SelectionSetup)
        (covariances: Lazy<Covariance>[])
        (iterations: int * int)
        (q: float)
        (data: Data)
        : Result<Evidence * Inclusions, SlopeError> =
        let sampling = Workers.during 0.1 0.8 control

        result {
            match data.Statistics with
            | Some statistics ->
                let! model = SignalModel.ofStatistics setup.Design setup.Neighbours statistics
                let inclusions = Inclusions.ofModel sampling iterations model

                return
                    weigh control setup q inclusions (StatisticsTests.create control setup statistics inclusions),
                    inclusions
            | None ->
                let! tests =
                    ScoreTests.create (Workers.during 0.0 0.1 control) setup covariances q data

                let! inclusions = Inclusions.draw sampling setup iterations tests.Models data

                return
                    { weigh control setup q inclusions tests.Test with
                        Models = Some tests.Models
                    },
                    inclusions
        }
