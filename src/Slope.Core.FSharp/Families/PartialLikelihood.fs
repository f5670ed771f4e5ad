namespace Slope.Core.Families

open System
open Slope.Core
open Slope.Core.Numerics

/// Cox's negative log partial likelihood, minus that of the saturated model. Write u = w·e^η for a row's risk. In one
/// interval, let W be the weight of its events, D their risk, and R the risk of the other rows in its risk set. It adds
///     W·mean(ln(R + c·D)) − Σ w·η over its events,
/// where the mean is over its terms, and c is the share of its events that is still at risk in a term. All sums over
/// risk sets are running sums, so each pass takes linear time. An interval's risks are in units of e^peak, where its
/// peak is the largest η at risk, so that none overflows or underflows.
[<Sealed>]
type internal PartialLikelihood(sets: RiskSets) =
    let rows, weights, starts, events =
        sets.Rows, sets.Weights, sets.Starts, sets.Events

    let intervals = events.Length
    let perPlace () : float[] = Array.zeroCreate rows.Length
    let perInterval () : float[] = Array.zeroCreate intervals

    /// At each place: η, u, and the expected events times the weight.
    let linear, risks, expected = perPlace (), perPlace (), perPlace ()

    /// For each interval: its peak, the factor from the next interval's units to its own, R and D.
    let peaks, rescales = Array.create (intervals + 1) -infinity, perInterval ()
    let others, own = perInterval (), perInterval ()

    /// The cumulative hazard after each interval, in its units.
    let hazards = perInterval ()

    /// For each interval, the mean of ln(1 + R/(c·D)) over its terms. It is the loss for each unit of W if the tied
    /// events have equal η.
    let eventLosses = perInterval ()
    let mutable loss = 0.0

    /// What unequal η add to that: ln(D/W) minus the events' weighted mean of η, the gap in Jensen's inequality.
    let jensenGap (interval: int) : float =
        let mutable mean = 0.0
        let mutable excess = 0.0

        for place in starts[interval] .. starts[interval] + events[interval] - 1 do
            mean <- mean + weights[place] / sets.EventWeights[interval] * linear[place]

        for place in starts[interval] .. starts[interval] + events[interval] - 1 do
            excess <- excess + weights[place] * Likelihood.expRemainder (linear[place] - mean)

        Likelihood.logOnePlus (excess / sets.EventWeights[interval])

    /// From the last time back: the peaks, the risks, R and D.
    let sumRisks () : unit =
        let mutable later = 0.0

        for k = intervals - 1 downto 0 do
            let mutable peak = peaks[k + 1]

            for place in starts[k] .. starts[k + 1] - 1 do
                peak <- max peak linear[place]

            peaks[k] <- peak

            rescales[k] <-
                if peaks[k + 1] = peak then
                    1.0
                else
                    exp (peaks[k + 1] - peak)

            others[k] <- rescales[k] * later
            own[k] <- 0.0

            for place in starts[k] .. starts[k + 1] - 1 do
                risks[place] <- weights[place] * exp (linear[place] - peak)
                let sums = if place < starts[k] + events[k] then own else others
                sums[k] <- sums[k] + risks[place]

            later <- others[k] + own[k]

    /// From the first time on: the cumulative hazard, the expected events and the loss.
    let sumHazards () : unit =
        let mutable earlier = 0.0
        loss <- 0.0

        for k in 0 .. intervals - 1 do
            let terms = sets.Terms k
            let mutable ofEvents = earlier
            hazards[k] <- earlier
            eventLosses[k] <- 0.0

            for term in 0 .. terms - 1 do
                let share = RiskSets.remaining term terms
                let step = sets.EventWeights[k] / float terms / (others[k] + share * own[k])
                hazards[k] <- hazards[k] + step
                ofEvents <- ofEvents + share * step

                eventLosses[k] <-
                    eventLosses[k]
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
                  * (eventLosses[k] + (if events[k] > 1 then jensenGap k else 0.0))

            earlier <- rescales[k] * hazards[k]

    /// Σ over each interval's terms of (W/terms)/(R + c·D)², times 1, c and c².
    let hessianWeights () : float[] * float[] * float[] =
        let plain, mixed, squared = perInterval (), perInterval (), perInterval ()

        for k in 0 .. intervals - 1 do
            let terms = sets.Terms k

            for term in 0 .. terms - 1 do
                let share = RiskSets.remaining term terms
                let risk = others[k] + share * own[k]
                let weight = sets.EventWeights[k] / float terms / (risk * risk)
                plain[k] <- plain[k] + weight
                mixed[k] <- mixed[k] + share * weight
                squared[k] <- squared[k] + share * share * weight

        plain, mixed, squared

    let sorted, ofOthers, ofOwn = perPlace (), perInterval (), perInterval ()

    /// Moves to these linear predictors, and returns the loss.
    member _.MoveTo(predictors: float[]) : float =
        for place in 0 .. rows.Length - 1 do
            linear[place] <- predictors[rows[place]]

        sumRisks ()
        sumHazards ()
        loss

    /// The logarithm of the cumulative hazard after each interval, for a row whose η is 0.
    member _.LogHazards: float[] =
        Array.init intervals (fun k -> log hazards[k] - peaks[k])

    /// The loss of each of the first rows, with the baseline hazard taken as known: its expected events, and for an
    /// event also minus the logarithm of its share of the risk.
    member _.RowLosses(count: int) : float[] =
        let losses = Array.zeroCreate<float> count

        for k in 0 .. intervals - 1 do
            for place in starts[k] .. starts[k + 1] - 1 do
                if rows[place] < count then
                    let eventLoss =
                        if place < starts[k] + events[k] then
                            eventLosses[k] + log (own[k] / sets.EventWeights[k]) + peaks[k] - linear[place]
                        else
                            0.0

                    losses[rows[place]] <- expected[place] / weights[place] + eventLoss

        losses

    interface ILikelihood with
        member _.Scale = 1.0

        member this.MoveTo(predictors, residuals) =
            this.MoveTo predictors |> ignore
            Array.Clear residuals

            for k in 0 .. intervals - 1 do
                for place in starts[k] .. starts[k + 1] - 1 do
                    let observed = if place < starts[k] + events[k] then 1.0 else 0.0
                    residuals[rows[place]] <- observed - expected[place] / weights[place]

            loss

        /// diag(expected) − Σ (W/terms)·ππᵀ, where π holds the rows' shares of a term's risk.
        member _.Hessian() =
            let risks, rescales, diagonal =
                Array.copy risks, Array.copy rescales, Array.copy expected

            Kernels.addScaled Likelihood.LeastVariance (ReadOnlySpan weights) 0.0 (Span diagonal)
            let plain, mixed, squared = hessianWeights ()

            let apply (change: float[]) (image: float[]) : unit =
                let mutable later = 0.0

                for place in 0 .. rows.Length - 1 do
                    sorted[place] <- change[rows[place]]

                for k = intervals - 1 downto 0 do
                    let mutable rest = rescales[k] * later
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

                for k in 0 .. intervals - 1 do
                    for place in starts[k] .. starts[k + 1] - 1 do
                        let lowRank =
                            earlier
                            + (if place < starts[k] + events[k] then
                                   ofOwn[k]
                               else
                                   ofOthers[k])

                        image[rows[place]] <-
                            image[rows[place]] + diagonal[place] * sorted[place] - risks[place] * lowRank

                    earlier <- rescales[k] * (earlier + ofOthers[k])

            let byRow = Array.zeroCreate<float> sets.RowCount
            Array.iter2 (Array.set byRow) rows diagonal

            {
                Apply = Action<float[], float[]> apply
                Diagonal = Some byRow
            }

        /// Each term is a log-sum-exp. Let π be the rows' shares of its risk, and e the events' shares of its weight.
        /// The dual point is then q = t·π + (1 − t)·e, and the term's gap KL(q ‖ π) is at most (1 − t)²·χ²(e ‖ π). By
        /// convexity, the whole gap is also at most (1 − t) times the loss.
        member _.Divergence shrink =
            let complement = 1.0 - shrink
            let mutable bound = 0.0

            for k in 0 .. intervals - 1 do
                let terms = sets.Terms k
                let mutable inverse = 0.0

                for place in starts[k] .. starts[k] + events[k] - 1 do
                    let share = weights[place] / sets.EventWeights[k]
                    inverse <- inverse + share * share / risks[place]

                for term in 0 .. terms - 1 do
                    let chiSquare = inverse * (others[k] / RiskSets.remaining term terms + own[k]) - 1.0

                    bound <-
                        bound
                        + sets.EventWeights[k] / float terms * complement * complement * max 0.0 chiSquare

            Double.MinNumber(bound, complement * loss)
