namespace Slope.Core.Discovery

open System
open System.Collections.Concurrent
open Slope.Core
open Slope.Core.Scaling

/// The tests of all clusters on one response.
[<NoComparison; NoEquality>]
type internal Evidence =
    {
        Response: float[]
        Tests: Tested[]
        /// Each p-value over its weight.
        Weighted: float[]
        /// A cluster is a discovery if its weighted p-value is at most this.
        Threshold: float
        /// The model whose residuals stand for the noise.
        Explained: Submodel
    }

module internal Evidence =
    /// A cluster whose members all have a plain p-value above this, and above q, is not worth the full test.
    [<Literal>]
    let private Promising = 0.1

    /// Columns that pass the search's threshold by this much are fixed effects when the background is measured. The
    /// weaker ones may be its tail, and taking them out would hide it.
    [<Literal>]
    let private StrongMargin = 0.5

    /// For each cluster, the largest covariance of a member with what the model's own columns predict, in standard errors.
    let private agreement
        (candidates: Candidates)
        (baseline: Submodel)
        (deviation: float)
        (model: Submodel)
        (slots: int[])
        : float[] =
        Array.map2 (-) baseline.Residuals model.Residuals
        |> DesignMatrix.correlations candidates.Design slots
        |> Array.map (fun covariance -> abs covariance * sqrt (float candidates.Rows) / deviation)

    let private ofScreened
        (control: Control)
        (candidates: Candidates)
        (covariances: Lazy<Covariance>[])
        (q: float)
        (response: float[])
        (baseline: Submodel)
        (screened: Screened)
        : Evidence =
        let fit = Submodel.fit candidates response
        let chosen = Screening.slots screened
        let full = fit chosen
        let threshold = Screening.threshold candidates
        let least = Screening.leastVariance baseline

        let noise =
            if candidates.IsBinary then
                None
            else
                Some(NoiseModel.estimate candidates response least (Tails.normal threshold) full)

        let covariance =
            chosen
            |> Array.filter (fun slot -> Screening.standardErrors candidates screened slot > threshold + StrongMargin)
            |> fit
            |> Background.choose covariances

        let solved = ConcurrentDictionary<int, float[]>()
        let solvedFree = Array.map covariance.Solve baseline.Columns

        let nullModel (model: Submodel) : NullModel =
            let background =
                model.Slots
                |> Array.map (fun slot ->
                    solved.GetOrAdd(slot, DesignMatrix.column candidates.Design >> covariance.Solve))
                |> Array.append solvedFree
                |> Background.create covariance model

            {
                Fit = model
                Background = background
                Squares = Vectors.dot model.Residuals (background.Project model.Residuals)
                Leverages = Submodel.leverages model
                Noise = noise
                LeastVariance = least
            }

        let common = nullModel full

        let deviation =
            sqrt (max least (Vectors.dot full.Residuals full.Residuals / float full.Freedom))

        let agreementOf = agreement candidates baseline deviation

        let commonAgreements =
            agreementOf full (Array.init candidates.Design.PenalizedSlots id)

        let isChosen = Set.ofArray chosen

        let ranked (search: Screened) (cluster: int[]) : int[] =
            cluster
            |> Array.sortBy (fun slot -> -Screening.standardErrors candidates search slot, slot)

        let test (cluster: int[]) : Tested * float =
            if Array.exists isChosen.Contains cluster then
                let rival = Screening.without control candidates cluster screened
                let model = fit (Screening.slots rival)

                ClusterTest.run candidates (nullModel model) (ranked rival cluster),
                Array.max (agreementOf model cluster)
            else
                let members = ranked screened cluster
                let plain = Tails.normal (Screening.standardErrors candidates screened members[0])

                (if plain > max Promising q then
                     {
                         Lead = members[0]
                         Direction = screened.Model.Direction members[0]
                         PValue = min 1.0 (plain * float members.Length)
                     }
                 else
                     ClusterTest.run candidates common members),
                cluster |> Seq.map (Array.get commonAgreements) |> Seq.max

        let tests, agreements =
            Workers.init control candidates.Clusters.Length (Array.get candidates.Clusters >> test)
            |> Array.unzip

        let weighted =
            WeightedBh.weights (Array.map Array.length candidates.Clusters) agreements tests
            |> Array.map2 (fun test -> WeightedBh.weighted q test.PValue) tests

        {
            Response = response
            Tests = tests
            Weighted = weighted
            Threshold = WeightedBh.threshold q weighted
            Explained = noise |> Option.map _.Source |> Option.defaultValue full
        }

    let gather
        (control: Control)
        (candidates: Candidates)
        (covariances: Lazy<Covariance>[])
        (q: float)
        (response: float[])
        : Result<Evidence, SlopeError> =
        let baseline = Submodel.fit candidates response [||]

        Screening.run (Workers.during 0.0 0.3 control) candidates baseline.Residuals
        |> Result.map (ofScreened (Workers.during 0.3 1.0 control) candidates covariances q response baseline)
