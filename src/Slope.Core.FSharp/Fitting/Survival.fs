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
    /// ln(eᵃ + eᵇ).
    let private logSum (a: float) (b: float) : float =
        max a b + Likelihood.logOnePlus (exp -(abs (a - b)))

    let private hazardsOf (ties: TieMethod) (data: Data) (fit: Fit) : BaselineHazard[] =
        let followUp, weights = FollowUp.ofData data, Data.weightsOf data
        let sets = RiskSets.create ties followUp weights
        let likelihood = PartialLikelihood sets
        likelihood.MoveTo(Fit.linearFilled data.X id data.RowOffsets fit) |> ignore
        let eventOf (node: int) : int = sets.Rows[sets.Starts[node]]
        let nodes = Array.init (Array.max followUp.Strata + 1) (fun _ -> ResizeArray<int>())
        let lastTimes = Array.zeroCreate<float> nodes.Length

        for node in 0 .. sets.Events.Length - 1 do
            if sets.Events[node] > 0 then
                nodes[followUp.Strata[eventOf node]].Add node

        for row in Data.usedRows weights do
            lastTimes[followUp.Strata[row]] <- max lastTimes[followUp.Strata[row]] data.Y[row]

        let hazard (own: ResizeArray<int>) (lastTime: float) : BaselineHazard =
            let cumulative =
                own |> Seq.map likelihood.LogStep |> Seq.scan logSum -infinity |> Seq.tail

            BaselineHazard([| for node in own -> data.Y[eventOf node] |], Array.ofSeq cumulative, lastTime)

        Array.map2 hazard nodes lastTimes

    /// Breslow's estimate of each stratum's baseline hazard, or Efron's if the model counts ties so, from the fitted data.
    let baselines (data: Data) (fit: Fit) : Result<BaselineHazard[], SlopeError> =
        match fit.Family with
        | Family.Cox ties ->
            FamilyChecks.check fit.Family data
            |> Result.bind (fun _ -> Fit.checkRows data.RowOffsets data.X fit)
            |> Result.map (fun () -> hazardsOf ties data fit)
        | _ -> invalid "fit" "Only a Cox model has a baseline hazard."

    /// The one baseline hazard of data without strata.
    let baseline (data: Data) (fit: Fit) : Result<BaselineHazard, SlopeError> =
        require data.Strata.IsNone "data" "Each stratum has its own baseline hazard: use baselines."
        |> Result.bind (fun () -> baselines data fit)
        |> Result.map Array.head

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
