namespace Slope.Core.Posterior

open MathNet.Numerics.Statistics

/// How well the segments of several chains agree.
[<Struct>]
type internal Agreement =
    {
        /// The largest split R-hat of the count, the share explained and the noise. It is 1 for perfect agreement.
        RHat: float
        /// The largest standard error of a feature's probability, from its spread between the segments.
        ProbabilityError: float
    }

    /// Whether a longer run would change the features' probabilities little.
    member this.HasPreciseProbabilities: bool = this.ProbabilityError < 0.04

    /// The same for every figure. With eight segments, this R-hat means about 200 independent draws.
    member this.IsPrecise: bool = this.RHat < 1.02 && this.HasPreciseProbabilities

    /// Whether the chains tell one story. At this R-hat an estimate's error is a quarter of its posterior deviation. A
    /// feature that one chain of four is sure of, and the others never find, has a probability error of 0.16.
    member this.IsConverged: bool = this.RHat < 1.2 && this.ProbabilityError < 0.12

module internal Convergence =
    /// R-hat of Gelman and Rubin (1992) on ranks, so that no far draw decides it: √(total variance/variance within).
    let rHat (segments: float[][]) : float =
        let ranks = (Array.concat segments).Ranks RankDefinition.Average
        let starts = segments |> Array.scan (fun start segment -> start + segment.Length) 0

        let within =
            Array.pairwise starts
            |> Array.averageBy (fun (first, next) -> ranks[first .. next - 1].PopulationVariance())

        let total = ranks.PopulationVariance()
        if total = 0.0 then 1.0 else sqrt (total / within)

    let agreement (segments: Segment[]) : Agreement =
        let ofDraws (measure: Draw -> float) : float =
            rHat (segments |> Array.map (_.Draws >> Array.map measure))

        let error (slot: int) : float =
            (segments |> Array.map _.Probabilities[slot]).StandardDeviation()
            / sqrt (float segments.Length)

        {
            RHat =
                List.max
                    [
                        ofDraws (_.Support.Length >> float)
                        ofDraws _.Explained
                        ofDraws _.NoiseVariance
                    ]
            ProbabilityError = Seq.init segments[0].Probabilities.Length error |> Seq.max
        }
