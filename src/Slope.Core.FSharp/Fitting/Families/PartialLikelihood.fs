namespace Slope.Core

open System

/// How a Cox model counts events at the same time.
[<RequireQualifiedAccess>]
type Ties =
    /// Each of d tied events sees a risk set from which a further 1/d of all of them has left.
    | Efron
    /// Each sees the whole risk set.
    | Breslow

/// The rows that leave the risk set at one time of events, or before the next.
[<NoComparison; NoEquality>]
type internal Stage =
    {
        Time: float
        Events: int[]
        Censored: int[]
        /// The weight of the events.
        Weight: float
        /// For each of the likelihood's terms at this time, the share of the events that is still at risk.
        Remaining: float[]
    }

module internal Stages =
    /// The stages of the rows that have any weight, in time. Rows that are censored before the first event are in none.
    let create (ties: Ties) (times: float[]) (events: bool[]) (weights: float[]) : Stage[] =
        let stage (rows: int[]) : Stage =
            let own, censored = Array.partition (Array.get events) rows
            let terms = if ties = Ties.Efron then own.Length else 1

            {
                Time = times[rows[0]]
                Events = own
                Censored = censored
                Weight = Array.sumBy (Array.get weights) own
                Remaining = Array.init terms (fun term -> 1.0 - float term / float terms)
            }

        // A row that is censored at the time of an event is still at risk of it.
        let order =
            Data.usedRows weights
            |> Seq.sortBy (fun row -> struct (times[row], not events[row]))
            |> Array.ofSeq

        let startsStage (place: int) : bool =
            events[order[place]]
            && (place = 0 || times[order[place - 1]] < times[order[place]])

        Array.append (Array.init order.Length id |> Array.filter startsStage) [| order.Length |]
        |> Array.pairwise
        |> Array.map (fun (first, next) -> stage order[first .. next - 1])

    /// The negative log partial likelihood of a perfect fit, which leaves each risk set only its own events.
    let saturated (stages: Stage[]) : float =
        stages
        |> Array.sumBy (fun stage -> stage.Weight * (log stage.Weight + Array.averageBy log stage.Remaining))

/// Cox's negative log partial likelihood, less that of a perfect fit. With the risks u = w·e^η, a stage whose events
/// have the weight W and the risk D, and whose other rows have the risk R, adds W·mean(ln(R + c·D)) − Σ wη over its
/// events, where c runs over `Remaining`. All sums over risk sets are running sums, so each pass takes linear time.
/// A stage's risks are in units of e^peak, for the largest η at risk, so none overflows or vanishes.
[<Sealed>]
type internal PartialLikelihood(stages: Stage[], weights: float[]) =
    let count = stages.Length
    let linear = Array.zeroCreate<float> weights.Length
    let risks = Array.zeroCreate<float> weights.Length

    /// Each row's expected events, times its weight.
    let expected = Array.zeroCreate<float> weights.Length

    /// For each stage: its peak, the next stage's unit in its own, R and D.
    let peaks, decays =
        Array.create (count + 1) -infinity, Array.zeroCreate<float> count

    let others, own = Array.zeroCreate<float> count, Array.zeroCreate<float> count

    /// The cumulative hazard after each stage, in its units.
    let hazards = Array.zeroCreate<float> count

    /// The mean of ln(1 + R/(c·D)) at each stage, which is the loss of one event beside the others' risk.
    let surprises = Array.zeroCreate<float> count
    let mutable loss = 0.0

    let peakOf (rows: int[]) (start: float) : float =
        let mutable peak = start

        for row in rows do
            peak <- max peak linear[row]

        peak

    let takeRisks (rows: int[]) (peak: float) : float =
        let mutable sum = 0.0

        for row in rows do
            risks[row] <- weights[row] * exp (linear[row] - peak)
            sum <- sum + risks[row]

        sum

    /// ln(D/W) − the events' weighted mean of η. It is 0 for one event.
    let disagreement (stage: Stage) : float =
        if stage.Events.Length = 1 then
            0.0
        else
            let mean =
                (stage.Events |> Array.sumBy (fun row -> weights[row] * linear[row]))
                / stage.Weight

            stage.Events
            |> Array.sumBy (fun row -> weights[row] * Likelihood.excess (linear[row] - mean))
            |> fun excess -> Likelihood.logOnePlus (excess / stage.Weight)

    let backward () : unit =
        let mutable later = 0.0
        loss <- 0.0

        for k = count - 1 downto 0 do
            let stage = stages[k]
            peaks[k] <- peakOf stage.Events (peakOf stage.Censored peaks[k + 1])

            decays[k] <-
                if peaks[k + 1] = peaks[k] then
                    1.0
                else
                    exp (peaks[k + 1] - peaks[k])

            others[k] <- decays[k] * later + takeRisks stage.Censored peaks[k]
            own[k] <- takeRisks stage.Events peaks[k]
            later <- others[k] + own[k]
            surprises[k] <- 0.0

            for share in stage.Remaining do
                surprises[k] <- surprises[k] + Likelihood.logOnePlus (others[k] / (share * own[k]))

            surprises[k] <- surprises[k] / float stage.Remaining.Length
            loss <- loss + stage.Weight * (surprises[k] + disagreement stage)

    let forward (residuals: float[]) : unit =
        let mutable earlier = 0.0

        for k in 0 .. count - 1 do
            let stage = stages[k]
            let mutable ofEvents = earlier
            hazards[k] <- earlier

            for share in stage.Remaining do
                let step =
                    stage.Weight / float stage.Remaining.Length / (others[k] + share * own[k])

                hazards[k] <- hazards[k] + step
                ofEvents <- ofEvents + share * step

            for row in stage.Events do
                expected[row] <- risks[row] * ofEvents
                residuals[row] <- 1.0 - expected[row] / weights[row]

            for row in stage.Censored do
                expected[row] <- risks[row] * hazards[k]
                residuals[row] <- -expected[row] / weights[row]

            earlier <- decays[k] * hazards[k]

    /// Σ over the terms of (W/terms)·c^power/(R + c·D)², at each stage.
    let spreads (power: int) : float[] =
        stages
        |> Array.mapi (fun k stage ->
            stage.Weight
            * (stage.Remaining
               |> Array.averageBy (fun share -> pown share power / pown (others[k] + share * own[k]) 2)))

    /// The logarithm of the cumulative hazard after each stage, for a row whose η is 0.
    member _.LogHazards: float[] = Array.init count (fun k -> log hazards[k] - peaks[k])

    /// Each row's loss as if the hazard were known: its expected events, and for an event, minus the logarithm of its
    /// share of the risk.
    member _.RowLosses: float[] =
        let losses =
            Array.map2 (fun events weight -> if weight > 0.0 then events / weight else 0.0) expected weights

        for k in 0 .. count - 1 do
            for row in stages[k].Events do
                losses[row] <-
                    losses[row] + surprises[k] + log (own[k] / stages[k].Weight) + peaks[k]
                    - linear[row]

        losses

    interface ILikelihood with
        member _.Squares = 1.0
        member _.HasDiagonalHessian = false

        member _.MoveTo(predictors, residuals) =
            predictors.CopyTo(linear, 0)
            Array.Clear residuals
            backward ()
            forward residuals
            loss

        /// diag(expected) − Σ (W/terms)·ππᵀ, where π holds the rows' shares of a term's risk.
        member _.Hessian() =
            let risks, decays = Array.copy risks, Array.copy decays

            let diagonal =
                Array.map2 (fun events weight -> events + weight * Likelihood.LeastVariance) expected weights

            let plain, mixed, squared = spreads 0, spreads 1, spreads 2
            let ofOthers, ofOwn = Array.zeroCreate<float> count, Array.zeroCreate<float> count

            Action<float[], float[]>(fun change image ->
                let mutable later = 0.0

                for k = count - 1 downto 0 do
                    let mutable rest = decays[k] * later
                    let mutable events = 0.0

                    for row in stages[k].Censored do
                        rest <- rest + risks[row] * change[row]

                    for row in stages[k].Events do
                        events <- events + risks[row] * change[row]

                    ofOthers[k] <- plain[k] * rest + mixed[k] * events
                    ofOwn[k] <- mixed[k] * rest + squared[k] * events
                    later <- rest + events

                let mutable earlier = 0.0

                for k in 0 .. count - 1 do
                    for row in stages[k].Events do
                        image[row] <- image[row] - risks[row] * (earlier + ofOwn[k])

                    for row in stages[k].Censored do
                        image[row] <- image[row] - risks[row] * (earlier + ofOthers[k])

                    earlier <- decays[k] * (earlier + ofOthers[k])

                Kernels.addProduct (ReadOnlySpan diagonal) (ReadOnlySpan change) (Span(image, 0, diagonal.Length)))

        /// Each term is a log-sum-exp, whose dual point moves its shares π to q = t·π + (1 − t)·e, for the events' shares e
        /// of the weight. Its gap KL(q ‖ π) is at most ln(1 + (1 − t)²·χ²(e ‖ π)). By convexity the whole is also at most
        /// (1 − t) times the loss.
        member _.Divergence shrink =
            let away = 1.0 - shrink
            let mutable bound = 0.0

            for k in 0 .. count - 1 do
                let stage = stages[k]
                let mutable inverse = 0.0

                for row in stage.Events do
                    inverse <- inverse + pown (weights[row] / stage.Weight) 2 / risks[row]

                for share in stage.Remaining do
                    let chiSquare = max 0.0 (inverse * (others[k] / share + own[k]) - 1.0)

                    bound <-
                        bound
                        + stage.Weight / float stage.Remaining.Length
                          * Likelihood.logOnePlus (away * away * chiSquare)

            if bound < away * loss then bound else away * loss
