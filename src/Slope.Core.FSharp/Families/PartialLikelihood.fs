namespace Slope.Core.Families

open System
open Slope.Core
open Slope.Core.Numerics

/// Cox's negative log partial likelihood, less that of a perfect fit. With the risks u = w·e^η, a stage whose events
/// have the weight W and the risk D, and whose risk set's other rows have the risk R, adds W·mean(ln(R + c·D)) − Σ wη
/// over its events, where c is each term's remaining share. All sums over risk sets are running sums, so each pass takes
/// linear time. A stage's risks are in units of e^peak, for the largest η at risk, so none overflows or vanishes.
[<Sealed>]
type internal PartialLikelihood(sets: RiskSets) =
    let rows, weights, starts, events =
        sets.Rows, sets.Weights, sets.Starts, sets.Events

    let stages = events.Length
    let perPlace () : float[] = Array.zeroCreate rows.Length
    let perStage () : float[] = Array.zeroCreate stages

    /// At each place: η, u, and the expected events times the weight.
    let linear, risks, expected = perPlace (), perPlace (), perPlace ()

    /// For each stage: its peak, the next stage's unit in its own, R and D.
    let peaks, decays = Array.create (stages + 1) -infinity, perStage ()
    let others, own = perStage (), perStage ()

    /// The cumulative hazard after each stage, in its units.
    let hazards = perStage ()

    /// The mean of ln(1 + R/(c·D)) at each stage, which is the loss of one event beside the others' risk.
    let surprises = perStage ()
    let mutable loss = 0.0

    /// ln(D/W) less the events' weighted mean of η, which is 0 if they agree.
    let disagreement (stage: int) : float =
        let mutable mean = 0.0
        let mutable excess = 0.0

        for place in starts[stage] .. starts[stage] + events[stage] - 1 do
            mean <- mean + weights[place] / sets.EventWeights[stage] * linear[place]

        for place in starts[stage] .. starts[stage] + events[stage] - 1 do
            excess <- excess + weights[place] * Likelihood.excess (linear[place] - mean)

        Likelihood.logOnePlus (excess / sets.EventWeights[stage])

    let sumRisks () : unit =
        let mutable later = 0.0

        for k = stages - 1 downto 0 do
            let mutable peak = peaks[k + 1]

            for place in starts[k] .. starts[k + 1] - 1 do
                peak <- max peak linear[place]

            peaks[k] <- peak

            decays[k] <-
                if peaks[k + 1] = peak then
                    1.0
                else
                    exp (peaks[k + 1] - peak)

            others[k] <- decays[k] * later
            own[k] <- 0.0

            for place in starts[k] .. starts[k + 1] - 1 do
                risks[place] <- weights[place] * exp (linear[place] - peak)
                let sums = if place < starts[k] + events[k] then own else others
                sums[k] <- sums[k] + risks[place]

            later <- others[k] + own[k]

    let sumHazards () : unit =
        let mutable earlier = 0.0
        loss <- 0.0

        for k in 0 .. stages - 1 do
            let terms = sets.Terms k
            let mutable ofEvents = earlier
            hazards[k] <- earlier
            surprises[k] <- 0.0

            for term in 0 .. terms - 1 do
                let share = RiskSets.remaining term terms
                let step = sets.EventWeights[k] / float terms / (others[k] + share * own[k])
                hazards[k] <- hazards[k] + step
                ofEvents <- ofEvents + share * step

                surprises[k] <-
                    surprises[k]
                    + Likelihood.logOnePlus (others[k] / (share * own[k])) / float terms

            for place in starts[k] .. starts[k + 1] - 1 do
                expected[place] <-
                    risks[place]
                    * (if place < starts[k] + events[k] then
                           ofEvents
                       else
                           hazards[k])

            loss <-
                loss
                + sets.EventWeights[k]
                  * (surprises[k] + (if events[k] > 1 then disagreement k else 0.0))

            earlier <- decays[k] * hazards[k]

    /// Σ over each stage's terms of (W/terms)/(R + c·D)², times 1, c and c².
    let spreads () : float[] * float[] * float[] =
        let plain, mixed, squared = perStage (), perStage (), perStage ()

        for k in 0 .. stages - 1 do
            let terms = sets.Terms k

            for term in 0 .. terms - 1 do
                let share = RiskSets.remaining term terms
                let risk = others[k] + share * own[k]
                let spread = sets.EventWeights[k] / float terms / (risk * risk)
                plain[k] <- plain[k] + spread
                mixed[k] <- mixed[k] + share * spread
                squared[k] <- squared[k] + share * share * spread

        plain, mixed, squared

    let sorted, ofOthers, ofOwn = perPlace (), perStage (), perStage ()

    /// Moves to these linear predictors, and returns the loss.
    member _.MoveTo(predictors: float[]) : float =
        for place in 0 .. rows.Length - 1 do
            linear[place] <- predictors[rows[place]]

        sumRisks ()
        sumHazards ()
        loss

    /// The logarithm of the cumulative hazard after each stage, for a row whose η is 0.
    member _.LogHazards: float[] = Array.init stages (fun k -> log hazards[k] - peaks[k])

    /// The losses of the first rows as if the hazard were known: each one's expected events, and for an event, minus the
    /// logarithm of its share of the risk.
    member _.RowLosses(count: int) : float[] =
        let losses = Array.zeroCreate<float> count

        for k in 0 .. stages - 1 do
            for place in starts[k] .. starts[k + 1] - 1 do
                if rows[place] < count then
                    let surprise =
                        if place < starts[k] + events[k] then
                            surprises[k] + log (own[k] / sets.EventWeights[k]) + peaks[k] - linear[place]
                        else
                            0.0

                    losses[rows[place]] <- expected[place] / weights[place] + surprise

        losses

    interface ILikelihood with
        member _.Scale = 1.0

        member this.MoveTo(predictors, residuals) =
            this.MoveTo predictors |> ignore
            Array.Clear residuals

            for k in 0 .. stages - 1 do
                for place in starts[k] .. starts[k + 1] - 1 do
                    let observed = if place < starts[k] + events[k] then 1.0 else 0.0
                    residuals[rows[place]] <- observed - expected[place] / weights[place]

            loss

        /// diag(expected) − Σ (W/terms)·ππᵀ, where π holds the rows' shares of a term's risk.
        member _.Hessian() =
            let risks, decays, diagonal =
                Array.copy risks, Array.copy decays, Array.copy expected

            Kernels.addScaled Likelihood.LeastVariance (ReadOnlySpan weights) 0.0 (Span diagonal)
            let plain, mixed, squared = spreads ()

            let apply (change: float[]) (image: float[]) : unit =
                let mutable later = 0.0

                for place in 0 .. rows.Length - 1 do
                    sorted[place] <- change[rows[place]]

                for k = stages - 1 downto 0 do
                    let mutable rest = decays[k] * later
                    let mutable tied = 0.0

                    for place in starts[k] .. starts[k + 1] - 1 do
                        if place < starts[k] + events[k] then
                            tied <- tied + risks[place] * sorted[place]
                        else
                            rest <- rest + risks[place] * sorted[place]

                    ofOthers[k] <- plain[k] * rest + mixed[k] * tied
                    ofOwn[k] <- mixed[k] * rest + squared[k] * tied
                    later <- rest + tied

                let mutable earlier = 0.0

                for k in 0 .. stages - 1 do
                    for place in starts[k] .. starts[k + 1] - 1 do
                        let pull =
                            earlier
                            + (if place < starts[k] + events[k] then
                                   ofOwn[k]
                               else
                                   ofOthers[k])

                        image[rows[place]] <- image[rows[place]] + diagonal[place] * sorted[place] - risks[place] * pull

                    earlier <- decays[k] * (earlier + ofOthers[k])

            let byRow = Array.zeroCreate<float> sets.RowCount
            Array.iter2 (Array.set byRow) rows diagonal

            {
                Apply = Action<float[], float[]> apply
                Diagonal = Some byRow
            }

        /// Each term is a log-sum-exp, whose dual point moves its shares π to q = t·π + (1 − t)·e, for the events' shares e
        /// of the weight. Its gap KL(q ‖ π) is at most (1 − t)²·χ²(e ‖ π). By convexity the whole is also at most (1 − t)
        /// times the loss.
        member _.Divergence shrink =
            let away = 1.0 - shrink
            let mutable bound = 0.0

            for k in 0 .. stages - 1 do
                let terms = sets.Terms k
                let mutable inverse = 0.0

                for place in starts[k] .. starts[k] + events[k] - 1 do
                    let share = weights[place] / sets.EventWeights[k]
                    inverse <- inverse + share * share / risks[place]

                for term in 0 .. terms - 1 do
                    let chiSquare = inverse * (others[k] / RiskSets.remaining term terms + own[k]) - 1.0
                    bound <- bound + sets.EventWeights[k] / float terms * away * away * max 0.0 chiSquare

            Double.MinNumber(bound, away * loss)
