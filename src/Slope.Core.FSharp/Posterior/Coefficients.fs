namespace Slope.Core.Posterior

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics

/// One chain's coefficients, and the moves that leave their posterior invariant.
///
/// A sweep visits every feature that has an effect, and each other feature j with a chance aⱼ. The set of visited
/// features is an auxiliary variable, and given that set a visited feature's spike has aⱼ times its mass. So the chain
/// is exact for any chances, and it spends its time on the features that are likely to enter.
[<Sealed>]
type internal Coefficients(residual: IChainLikelihood, neighbours: int[][], random: Random) =
    /// A feature's chance of a visit, over the sum of its probability and the mean probability.
    [<Literal>]
    let VisitsPerEntry = 8.0

    /// Every feature is visited at least this often.
    [<Literal>]
    let LeastChance = 0.02

    /// A few effects are each tried several times. That costs less than a sweep, and spreads them over dozens of near copies.
    [<Literal>]
    let LeastSwaps = 16

    let count = neighbours.Length
    let values = Array.zeroCreate<float> count
    let chances = Array.create count 1.0
    /// −log(1 − chance). One exponential variate then serves all the features up to the next visit.
    let hazards = Array.create count infinity
    let visited = ResizeArray<int>()
    let before = ResizeArray<float>()
    let mutable effects = 0
    let mutable visits = 0L

    let set (slot: int) (value: float) : unit =
        effects <- effects + (if value = 0.0 then 0 else 1) - (if values[slot] = 0.0 then 0 else 1)
        values[slot] <- value

    let move (slot: int) (value: float) : unit =
        if value <> values[slot] then
            residual.Change(slot, value - values[slot])
            set slot value

    /// Draws the features of a sweep. They run forwards or backwards, which makes the sweep reversible.
    [<MethodImpl(Lanes.Hot)>]
    let choose () : unit =
        visited.Clear()
        let mutable wait = Variates.exponential random

        for slot in 0 .. count - 1 do
            if values[slot] <> 0.0 || chances[slot] = 1.0 then
                visited.Add slot
            elif wait < hazards[slot] then
                visited.Add slot
                wait <- Variates.exponential random
            else
                wait <- wait - hazards[slot]

        if random.Next 2 = 0 then
            visited.Reverse()

        visits <- visits + int64 visited.Count

    let likelihoodAt (index: int) : Quadratic =
        residual.Likelihood(visited[index], values[visited[index]], visited[min (index + 1) (visited.Count - 1)])

    /// The number of coefficients that are not zero.
    member _.Effects: int = effects

    /// The columns that have been read so far: a measure of work that does not depend on the clock.
    member _.Visits: int64 = visits

    /// The slots that have an effect, in order.
    member _.Support() : int[] =
        let found = ResizeArray effects

        for slot in 0 .. count - 1 do
            if values[slot] <> 0.0 then
                found.Add slot

        found.ToArray()

    member _.Value(slot: int) : float = values[slot]

    /// Sets the chances of a visit from estimates of the features' probabilities.
    member _.Focus(probabilities: float[]) : unit =
        let mean = Array.average probabilities

        for slot in 0 .. count - 1 do
            chances[slot] <- Math.Clamp(VisitsPerEntry * (probabilities[slot] + mean), LeastChance, 1.0)
            hazards[slot] <- -log(1.0 - chances[slot])

    /// A Gibbs sweep (George and McCulloch, 1993). It adds each visited feature's conditional probability to `sums`.
    [<MethodImpl(Lanes.Hot)>]
    member _.Sweep(prior: SpikeAndSlab, sums: float[]) : unit =
        choose ()

        for index in 0 .. visited.Count - 1 do
            let slot, likelihood = visited[index], likelihoodAt index
            let conditional = prior.Given(likelihood, chances[slot])
            sums[slot] <- sums[slot] + conditional.Inclusion
            move slot (prior.Draw(random, likelihood, conditional))

    /// A Metropolis step from one prior to another, which returns whether it was accepted. The proposal is a Gibbs sweep
    /// under the new prior. The likelihoods then cancel from the ratio, and leave for each coefficient the ratio of its
    /// two conditional distributions' total masses. Each coefficient is thus integrated out, so the prior can move much
    /// further than it could with the coefficients held. `logPriorRatio` is that of the two priors themselves.
    [<MethodImpl(Lanes.Hot)>]
    member _.Jump(prior: SpikeAndSlab, proposal: SpikeAndSlab, logPriorRatio: float) : bool =
        choose ()
        residual.Save()
        before.Clear()

        let mutable logRatio =
            logPriorRatio
            + float (count - visited.Count)
              * log ((1.0 - proposal.Inclusion) / (1.0 - prior.Inclusion))

        for index in 0 .. visited.Count - 1 do
            let slot, likelihood = visited[index], likelihoodAt index
            let old = prior.Given(likelihood, chances[slot])
            let proposed = proposal.Given(likelihood, chances[slot])
            logRatio <- logRatio + log (proposed.Total / old.Total) + proposed.LogScale - old.LogScale
            before.Add values[slot]
            move slot (proposal.Draw(random, likelihood, proposed))

        let isAccepted = Variates.accepts random logRatio

        if not isAccepted then
            residual.Restore()

            for index in 0 .. visited.Count - 1 do
                set visited[index] before[index]

        isAccepted

    /// Metropolis steps that each hand one effect to a neighbouring column, with its size integrated out. Among near
    /// copies a sweep alone would seldom do that, as it must pass through a state with both or with neither.
    [<MethodImpl(Lanes.Hot)>]
    member this.Swap(prior: SpikeAndSlab) : unit =
        let support = this.Support()

        for _ in
            1 .. (if support.Length = 0 then
                      0
                  else
                      max LeastSwaps support.Length) do
            let index = random.Next support.Length
            let slot = support[index]
            let near = neighbours[slot]

            let other =
                if near.Length = 0 then
                    slot
                else
                    near[random.Next near.Length]

            if values[other] = 0.0 then
                move slot 0.0

                let here, there =
                    residual.Likelihood(slot, 0.0, other), residual.Likelihood(other, 0.0, other)

                let staying, leaving = prior.Given(here, 0.0), prior.Given(there, 0.0)

                let logRatio =
                    leaving.LogTotal - staying.LogTotal
                    + log (float near.Length / float neighbours[other].Length)

                visits <- visits + 2L

                if Variates.accepts random logRatio then
                    support[index] <- other
                    move other (prior.Draw(random, there, leaving))
                else
                    move slot (prior.Draw(random, here, staying))
