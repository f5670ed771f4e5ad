namespace Slope.Core

open System
open Slope.Core.Inputs
open Slope.Core.Families

/// The cumulative hazard of a Cox model's row whose relative risk is 1. It is a step function of time.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type BaselineHazard internal (times: float[], logHazards: float[], lastTime: float) =
    /// The times of events, at which it steps.
    member _.Times: float[] = Array.copy times

    /// The last time of any fitted row. Beyond it the hazard is not known, and is held constant.
    member _.LastTime: float = lastTime

    member internal _.LogHazards: float[] = logHazards

    /// The logarithm of the cumulative hazard at a time, with any step that is later only by rounding.
    member internal _.LogAt(time: float) : float =
        let found = Array.BinarySearch(times, time * (1.0 + TiedTimes.Tolerance))
        let last = if found >= 0 then found else ~~~found - 1
        if last < 0 then -infinity else logHazards[last]

    member internal _.Printed: string =
        $"""A baseline hazard with {Summary.counted times.Length "step"}, known up to the time {Summary.number lastTime}"""

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Survival curves of Cox models.
[<RequireQualifiedAccess>]
module Survival =
    /// Breslow's estimate of the baseline hazard, or Efron's if the model counts ties so, from the fitted data.
    let baseline (data: Data) (fit: Fit) : Result<BaselineHazard, SlopeError> =
        match fit.Family with
        | Family.Cox ties ->
            result {
                let! _ = FamilyChecks.check fit.Family data
                do! Fit.checkRows data.RowOffsets data.X fit
                let sets = RiskSets.create ties data.Y (Data.eventsOf data) (Data.weightsOf data)
                let likelihood = PartialLikelihood sets
                likelihood.MoveTo(Fit.linearFilled data.X id data.RowOffsets fit) |> ignore

                let times =
                    Array.init sets.Events.Length (fun stage -> data.Y[sets.Rows[sets.Starts[stage]]])

                return BaselineHazard(times, likelihood.LogHazards, data.Y[Array.last sets.Rows])
            }
        | _ -> invalid "fit" "Only a Cox model has a baseline hazard."

    let internal ofRisks (hazard: BaselineHazard) (times: float[]) (risks: float[]) : Result<float[][], SlopeError> =
        times
        |> requireEach (fun time -> time >= 0.0 && time < infinity) "times" (fun index ->
            $"A time must be finite and not negative, but one is {show times[index]}.")
        |> Result.map (fun () ->
            let logHazards = Array.map hazard.LogAt times

            risks
            |> Array.map (fun risk -> logHazards |> Array.map (fun logHazard -> exp -(exp (logHazard + log risk)))))

    /// For each row, the probability of no event up to and at each of the times: exp(−risk × the cumulative hazard).
    let predict
        (hazard: BaselineHazard)
        (times: float[])
        (offsets: float[] option)
        (features: Matrix)
        (fit: Fit)
        : Result<float[][], SlopeError> =
        require fit.Family.Kind.IsTimes "fit" "Only a Cox model predicts survival."
        |> Result.bind (fun () -> Fit.predictEach offsets features fit)
        |> Result.bind (Array.concat >> ofRisks hazard times)
