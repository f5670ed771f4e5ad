namespace Slope.Core.Families

open System
open Slope.Core
open Slope.Core.Numerics

/// Cox's negative log partial likelihood, minus that of the saturated model. Write u = w·e^η for a row's risk. In one
/// node, let W be the weight of its events, D their risk, and R the risk of the other rows in its risk set. It adds
///     W·mean(ln(R + c·D)) − Σ w·η over its events,
/// where the mean is over its terms, and c is the share of its events that is still at risk in a term. Sums over risk
/// sets pass from parent to child, so each takes time in proportion to the places. A node's risks are in units of e^peak, where its
/// peak is the largest η at risk, so that none overflows or underflows.
[<Sealed>]
type internal PartialLikelihood(sets: RiskSets) =
    let rows, weights, starts, events =
        sets.Rows, sets.Weights, sets.Starts, sets.Events

    let nodes, parents = events.Length, sets.Parents
    let perPlace () : float[] = Array.zeroCreate rows.Length
    /// The last entry is the parent of the roots, which has no rows.
    let perNode () : float[] = Array.zeroCreate (nodes + 1)

    /// At each place: η, u, and the expected events times the weight.
    let linear, risks, expected = perPlace (), perPlace (), perPlace ()

    /// For each node: its peak, the factor from its parent's units to its own, R and D.
    let peaks, rescales = Array.create (nodes + 1) -infinity, perNode ()
    let others, own = perNode (), perNode ()

    /// For each node, in its units: the step of the baseline hazard, and the steps of all of its descendants.
    let steps, below = perNode (), perNode ()

    /// For each node, the mean of ln(1 + R/(c·D)) over its terms. It is the loss for each unit of W if the tied
    /// events have equal η.
    let eventLosses = perNode ()
    let mutable loss = 0.0

    /// What unequal η add to that: ln(D/W) minus the events' weighted mean of η, the gap in Jensen's inequality.
    let jensenGap (node: int) : float =
        let mutable mean = 0.0
        let mutable excess = 0.0

        for place in starts[node] .. starts[node] + events[node] - 1 do
            mean <- mean + weights[place] / sets.EventWeights[node] * linear[place]

        for place in starts[node] .. starts[node] + events[node] - 1 do
            excess <- excess + weights[place] * Likelihood.expRemainder (linear[place] - mean)

        Likelihood.logOnePlus (excess / sets.EventWeights[node])

    /// From the roots down: the peaks, the risks, R and D.
    let sumRisks () : unit =
        for k = nodes - 1 downto 0 do
            let parent = parents[k]
            let mutable peak = peaks[parent]

            for place in starts[k] .. starts[k + 1] - 1 do
                peak <- max peak linear[place]

            peaks[k] <- peak

            rescales[k] <-
                if peaks[parent] = peak then
                    1.0
                else
                    exp (peaks[parent] - peak)

            others[k] <- rescales[k] * (others[parent] + own[parent])
            own[k] <- 0.0

            for place in starts[k] .. starts[k + 1] - 1 do
                risks[place] <- weights[place] * exp (linear[place] - peak)
                let sums = if place < starts[k] + events[k] then own else others
                sums[k] <- sums[k] + risks[place]

    /// From the leaves up: the cumulative hazard, the expected events and the loss.
    let sumHazards () : unit =
        Array.Clear below
        loss <- 0.0

        for k in 0 .. nodes - 1 do
            let terms = sets.Terms k
            let mutable ofEvents = below[k]
            steps[k] <- 0.0
            eventLosses[k] <- 0.0

            for term in 0 .. terms - 1 do
                let share = RiskSets.remaining term terms
                let step = sets.EventWeights[k] / float terms / (others[k] + share * own[k])
                steps[k] <- steps[k] + step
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
                           below[k] + steps[k])

            loss <-
                loss
                + sets.EventWeights[k]
                  * (eventLosses[k] + (if events[k] > 1 then jensenGap k else 0.0))

            below[parents[k]] <- below[parents[k]] + rescales[k] * (below[k] + steps[k])

    /// Σ over each node's terms of (W/terms)/(R + c·D)², times 1, c and c².
    let hessianWeights () : float[] * float[] * float[] =
        let plain, mixed, squared = perNode (), perNode (), perNode ()

        for k in 0 .. nodes - 1 do
            let terms = sets.Terms k

            for term in 0 .. terms - 1 do
                let share = RiskSets.remaining term terms
                let risk = others[k] + share * own[k]
                let weight = sets.EventWeights[k] / float terms / (risk * risk)
                plain[k] <- plain[k] + weight
                mixed[k] <- mixed[k] + share * weight
                squared[k] <- squared[k] + share * share * weight

        plain, mixed, squared

    let sorted, ofOthers, ofOwn = perPlace (), perNode (), perNode ()
    let atRisk, ofDescendants = perNode (), perNode ()

    /// Moves to these linear predictors, and returns the loss.
    member _.MoveTo(predictors: float[]) : float =
        for place in 0 .. rows.Length - 1 do
            linear[place] <- predictors[rows[place]]

        sumRisks ()
        sumHazards ()
        loss

    /// The logarithm of the baseline hazard's step at a node with events, for a row whose η is 0.
    member _.LogStep(node: int) : float = log steps[node] - peaks[node]

    /// The loss of each of the first rows, with the baseline hazard taken as known: its expected events, and for an
    /// event also minus the logarithm of its share of the risk.
    member _.RowLosses(count: int) : float[] =
        let losses = Array.zeroCreate<float> count

        for k in 0 .. nodes - 1 do
            for place in starts[k] .. starts[k + 1] - 1 do
                if rows[place] < count then
                    let eventLoss =
                        if place < starts[k] + events[k] then
                            eventLosses[k] + log (own[k] / sets.EventWeights[k]) + peaks[k] - linear[place]
                        else
                            0.0

                    losses[rows[place]] <- losses[rows[place]] + expected[place] / weights[place] + eventLoss

        losses

    interface ILikelihood with
        member _.Scale = 1.0

        member this.MoveTo(predictors, residuals) =
            this.MoveTo predictors |> ignore
            Array.Clear residuals

            for k in 0 .. nodes - 1 do
                for place in starts[k] .. starts[k + 1] - 1 do
                    let observed = if place < starts[k] + events[k] then 1.0 else 0.0
                    residuals[rows[place]] <- residuals[rows[place]] + observed - expected[place] / weights[place]

            loss

        /// diag(expected) − Σ (W/terms)·ππᵀ, where π holds the rows' shares of a term's risk.
        member _.Hessian() =
            let risks, rescales, diagonal =
                Array.copy risks, Array.copy rescales, Array.copy expected

            Kernels.addScaled Likelihood.LeastVariance (ReadOnlySpan weights) 0.0 (Span diagonal)
            let plain, mixed, squared = hessianWeights ()

            let apply (change: float[]) (image: float[]) : unit =
                for place in 0 .. rows.Length - 1 do
                    sorted[place] <- change[rows[place]]

                for k = nodes - 1 downto 0 do
                    let mutable rest = rescales[k] * atRisk[parents[k]]
                    let mutable tied = 0.0

                    for place in starts[k] .. starts[k + 1] - 1 do
                        if place < starts[k] + events[k] then
                            tied <- tied + risks[place] * sorted[place]
                        else
                            rest <- rest + risks[place] * sorted[place]

                    ofOthers[k] <- plain[k] * rest + mixed[k] * tied
                    ofOwn[k] <- mixed[k] * rest + squared[k] * tied
                    atRisk[k] <- rest + tied

                Array.Clear ofDescendants

                for k in 0 .. nodes - 1 do
                    for place in starts[k] .. starts[k + 1] - 1 do
                        let lowRank =
                            ofDescendants[k]
                            + (if place < starts[k] + events[k] then
                                   ofOwn[k]
                               else
                                   ofOthers[k])

                        image[rows[place]] <-
                            image[rows[place]] + diagonal[place] * sorted[place] - risks[place] * lowRank

                    ofDescendants[parents[k]] <-
                        ofDescendants[parents[k]] + rescales[k] * (ofDescendants[k] + ofOthers[k])

            let byRow = Array.zeroCreate<float> sets.RowCount
            Array.iter2 (fun row entry -> byRow[row] <- byRow[row] + entry) rows diagonal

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

            for k in 0 .. nodes - 1 do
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
