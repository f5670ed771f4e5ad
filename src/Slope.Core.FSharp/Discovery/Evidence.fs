namespace Slope.Core.Discovery

open Slope.Core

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
        Models: ResponseModels
    }

    member this.IsDiscovery(verdict: Verdict) : bool = verdict.Weighted <= this.Threshold

/// The steps of selection for one response: the posterior, the regions, a score test of each cluster, and the list.
module internal Evidence =
    /// The chains run between the two numbers of iterations.
    let gather
        (control: Control)
        (setup: SelectionSetup)
        (covariances: Lazy<Covariance>[])
        (iterations: int * int)
        (q: float)
        (data: Data)
        : Result<Evidence * Inclusions, SlopeError> =
        result {
            let! tests =
                ScoreTests.create (Workers.during 0.0 0.1 control) setup covariances q data

            let! inclusions =
                Inclusions.draw (Workers.during 0.1 0.8 control) setup iterations tests.Models data

            let tested =
                Regions.join control setup inclusions q
                |> Workers.map (Workers.during 0.8 1.0 control) tests.Test
                |> Regions.widen setup inclusions tests q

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

            return
                {
                    Verdicts = Array.mapi verdict tested
                    Threshold = threshold
                    Models = tests.Models
                },
                inclusions
        }
