namespace Slope.Core.Discovery

open System.Collections.Generic
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Families
open Slope.Core.Posterior

/// One slot's effect in one draw from the posterior.
[<Struct>]
type internal DrawnEffect =
    {
        Draw: int
        Slot: int
        /// The standardized coefficient, in the response's units or on the scale of the link.
        Size: float
        /// Its size in standard errors of a lone column's coefficient.
        Z: float
    }

    /// Whether it stands out from the noise by three standard errors, beside a column that has this correlation with its own.
    member this.IsClearBeside(correlation: float) : bool =
        this.Z * this.Z * (1.0 - correlation * correlation) >= 9.0

    /// Whether it stands out from the noise. A real response often has hundreds of effects that do not. Any large cluster
    /// is then likely to hold one of those, whatever the data say of that cluster.
    member this.IsClear: bool = this.IsClearBeside 0.0

/// The draws from the posterior of the coefficients, by slot.
[<Sealed>]
type internal Inclusions(unit: float, draws: Draw[]) =
    let bySlot = Dictionary<int, ResizeArray<DrawnEffect>>()

    do
        for index, draw in Array.indexed draws do
            for slot, effect in Array.zip draw.Support draw.Effects do
                bySlot.TryAdd(slot, ResizeArray()) |> ignore

                bySlot[slot].Add
                    {
                        Draw = index
                        Slot = slot
                        Size = unit * float effect
                        Z = float effect * sqrt draw.Information
                    }

    /// The number of draws.
    member _.Count: int = draws.Length

    /// The slots that have an effect in some draw, in order.
    member val Slots: int[] = Array.sort (Array.ofSeq bySlot.Keys)

    /// All effects of some slots.
    member _.Of(slots: int[]) : DrawnEffect[] =
        slots
        |> Array.collect (fun slot ->
            match bySlot.TryGetValue slot with
            | true, effects -> effects.ToArray()
            | _ -> [||])

    /// The clear effects of some slots.
    member this.Clear(slots: int[]) : DrawnEffect[] = this.Of slots |> Array.filter _.IsClear

    /// The share of the draws that have one of these effects.
    member _.Share(effects: DrawnEffect[]) : float =
        float (effects |> Array.distinctBy _.Draw).Length / float draws.Length

module internal Inclusions =
    /// The chains' own seed, so that the discoveries depend on the data alone.
    [<Literal>]
    let private Seed = 0

    /// The slot that has most of some effects, and of equals the first.
    let likeliest (effects: DrawnEffect[]) : int =
        effects
        |> Array.countBy _.Slot
        |> Array.minBy (fun (slot, count) -> -count, slot)
        |> fst

    /// Runs the sampler of the learned signal.
    let ofModel (control: Control) (iterations: int * int) (model: SignalModel) : Inclusions =
        let sample =
            Sampler.run control None Seed iterations _.HasPreciseProbabilities model

        Inclusions(model.Unit, sample.Segments |> Array.collect _.Draws)

    /// The same for the response of some rows. For numbers, its noise may follow the rows' sizes, and the variances
    /// that the tests have found.
    let draw
        (control: Control)
        (setup: SelectionSetup)
        (iterations: int * int)
        (models: ResponseModels)
        (data: Data)
        : Result<Inclusions, SlopeError> =
        let design, kept = setup.Design, setup.KeptBasis

        match models.Noise with
        | RowNoise.Numbers model ->
            StudentRows.response [| Array.map exp setup.RowSizes; model.Variances |] design kept data
        | RowNoise.Classes -> Ok(LogisticRows.response design.Weights kept data)
        | RowNoise.Counts _ when setup.Family.Kind.IsTimes -> Ok(CountRows.ofTimes kept data)
        | RowNoise.Counts _ -> Ok(CountRows.ofCounts kept data)
        |> Result.map (
            SignalModel.confounded
                (Structure.confounders models.Baseline.Residuals models.Model.Residuals setup.Structure)
                design
                kept
                setup.Neighbours
            >> ofModel control iterations
        )
