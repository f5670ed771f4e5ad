namespace Slope.Core.Posterior

open System
open Slope.Core.Numerics

/// The steps of a Metropolis walk that keeps its direction until a step is refused (Gustafson, 1998). It has the same
/// target as a random walk, and crosses it sooner.
[<Sealed>]
type internal GuidedWalk() =
    /// The rate of acceptance to aim for. From 0.55 to 0.7, the chains mix about equally well.
    [<Literal>]
    let Acceptance = 0.6

    /// A longer step would cross the whole of a prior.
    [<Literal>]
    let LongestStep = 2.0

    let mutable length = 0.2
    let mutable direction = 1.0
    let mutable tried = 0
    let mutable accepted = 0

    member _.Step(random: Random) : float =
        direction * length * (0.5 + random.NextDouble())

    member _.Record(isAccepted: bool) : unit =
        tried <- tried + 1

        if isAccepted then
            accepted <- accepted + 1
        else
            direction <- -direction

    /// Rescales the steps by the rate of acceptance since the last call. That rate is 2Φ(−c·length) for some c, if the log
    /// ratio is normal.
    member _.Adapt() : unit =
        let rate = (float accepted + 2.0 * Acceptance) / (float tried + 2.0)

        let scale =
            StandardNormal.tailQuantile (0.5 * Acceptance)
            / StandardNormal.tailQuantile (0.5 * rate)

        length <- min LongestStep (length * scale)
        tried <- 0
        accepted <- 0
