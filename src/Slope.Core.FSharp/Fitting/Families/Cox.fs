namespace Slope.Core

/// Cox's proportional hazards. The response is a time, and the data says which rows ended in an event. The loss is the
/// negative log partial likelihood over n, and a row's mean is its relative risk e^η.
[<Sealed>]
type internal CoxDistribution(ties: Ties) =
    inherit Distribution("Cox", ResponseKind.Times)

    member _.Stages(data: Data, weights: float[]) : Stage[] =
        Stages.create ties data.Y (Data.eventsOf data) weights

    override _.Check data =
        let hasEvent () : bool =
            Data.usedRows (Data.weightsOf data)
            |> Array.exists (Array.get (Data.eventsOf data))

        result {
            do! require data.Events.IsSome "events" "A Cox model needs to know which rows ended in an event (--event)."
            do! Responses.checkEach data (fun time -> time >= 0.0) "A survival time must not be negative"

            do!
                require
                    (hasEvent ())
                    "events"
                    $"There are no events{data.EventsName}: every row is censored, so a Cox model has nothing to fit."

            return 1
        }

    override this.Constant data =
        let weights = Data.weightsOf data
        Stages.saturated (this.Stages(data, weights)) / Array.sum weights

    override this.Likelihood(data, weights, _) =
        PartialLikelihood(this.Stages(data, weights), weights)

    /// A fold's own risk sets may be tiny, so its deviance is what it adds to that of the training rows (Verweij and van
    /// Houwelingen, 1993). The rows share that sum by their own losses.
    override this.Scorer(data, _, heldOut, isTraining) =
        let all = Data.weightsOf data
        let rows = Array.append heldOut (Data.usedRows all |> Array.filter isTraining)
        let pick (values: 'T[]) : 'T[] = Array.map (Array.get values) rows
        let weights = pick all

        let fitted =
            weights
            |> Array.mapi (fun place weight -> if place < heldOut.Length then 0.0 else weight)

        let heldWeights = Array.take heldOut.Length weights
        let stagesOf = Stages.create ties (pick data.Y) (pick (Data.eventsOf data))
        let together, apart = stagesOf weights, stagesOf fitted

        let at (linear: float[]) (stages: Stage[]) (weights: float[]) : PartialLikelihood * float * float[] =
            let likelihood = PartialLikelihood(stages, weights)
            let residuals = Array.zeroCreate<float> rows.Length
            likelihood, (likelihood :> ILikelihood).MoveTo(linear, residuals), residuals

        { new IScorer with
            member _.Rows = rows

            member _.Residuals linear =
                let _, _, residuals = at linear together weights
                Array.take heldOut.Length residuals

            member _.Deviances linear =
                let likelihood, whole, _ = at linear together weights
                let _, training, _ = at linear apart fitted
                let losses = Array.take heldOut.Length likelihood.RowLosses
                let remainder = whole - training - Array.sum (Array.map2 (*) heldWeights losses)
                let each = remainder / Array.sum heldWeights
                losses |> Array.map (fun loss -> 2.0 * (loss + each))
        }
