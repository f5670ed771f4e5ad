namespace Slope.Core.Families

open Slope.Core
open Slope.Core.Inputs

/// Cox's proportional hazards. The response is a time, and the data says which rows ended in an event. The loss is the
/// negative log partial likelihood over n, and a row's mean is its relative risk e^η.
[<Sealed>]
type internal CoxDistribution(ties: TieMethod) =
    inherit Distribution("Cox", ResponseKind.Times)

    /// Relative risks are against a row of zeros, unless that is so far from the data that they could overflow.
    [<Literal>]
    let FarthestLogRisk = 100.0

    let riskSets (data: Data) (weights: float[]) : RiskSets =
        RiskSets.create ties (FollowUp.ofData data) weights

    override _.Check data =
        let hasEvent () : bool =
            Data.usedRows (Data.weightsOf data)
            |> Array.exists (Array.get (Data.eventsOf data))

        result {
            do! require data.Events.IsSome "events" "A Cox model needs to know which rows ended in an event."
            do! Responses.checkEach data (fun time -> time >= 0.0) "A survival time must not be negative"

            do!
                require
                    (hasEvent ())
                    "events"
                    $"There are no events{data.EventsName}: every row is censored, so a Cox model has nothing to fit."

            return 1
        }

    override _.NormalizeIntercepts intercepts =
        if abs intercepts[0] < FarthestLogRisk then
            [| 0.0 |]
        else
            intercepts

    override _.Constant data =
        let weights = Data.weightsOf data
        RiskSets.saturated (riskSets data weights) / Array.sum weights

    override _.Likelihood(data, weights, _) =
        PartialLikelihood(riskSets data weights)

    /// A fold's own risk sets may be tiny, so its deviance is that of all rows minus that of the training rows (Verweij
    /// and van Houwelingen, 1993). Each held-out row gets its own loss, plus an equal part of what is left of that
    /// difference.
    override _.Scorer(data, _, heldOut, isTraining) =
        let all = Data.weightsOf data
        let rows = Array.append heldOut (Data.usedRows all |> Array.filter isTraining)

        let heldWeights, fitted =
            Array.splitAt heldOut.Length (Array.map (Array.get all) rows)

        let setsOf = RiskSets.create ties (FollowUp.pick rows (FollowUp.ofData data))
        let together = PartialLikelihood(setsOf (Array.append heldWeights fitted))

        let apart =
            PartialLikelihood(setsOf (Array.append (Array.zeroCreate heldOut.Length) fitted))

        // The paths of all shapes share a fold's scorer, so its buffers are locked.
        { new IScorer with
            member _.Rows = rows

            member _.Residuals linear =
                let residuals = Array.zeroCreate<float> rows.Length

                lock together (fun () -> (together :> ILikelihood).MoveTo(linear, residuals))
                |> ignore

                Array.take heldOut.Length residuals

            member _.Deviances linear =
                let added, losses =
                    lock together (fun () ->
                        together.MoveTo linear - apart.MoveTo linear, together.RowLosses heldOut.Length)

                let remainder = added - Array.sum (Array.map2 (*) heldWeights losses)
                let each = remainder / Array.sum heldWeights
                losses |> Array.map (fun loss -> 2.0 * (loss + each))
        }
