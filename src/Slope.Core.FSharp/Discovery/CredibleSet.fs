namespace Slope.Core.Discovery

open System
open Slope.Core.Scaling
open Slope.Core.Posterior

/// Where the effect of a discovery lies, and how large it is.
[<NoComparison; NoEquality>]
type internal CredibleSet =
    {
        /// The member of the discovery that is likeliest to have the effect.
        Lead: int
        /// The fewest slots that hold the effect in 95% of the draws that have one, from the likeliest down.
        Slots: int[]
        /// The lead's coefficient in the data's units, if the effect is the lead's.
        Effect: CredibleInterval
    }

module internal CredibleSet =
    [<Literal>]
    let private Coverage = 0.95

    /// The candidates' effects in each draw, from the largest down, and how many of those stand for the discovery: as many
    /// as are clear in most draws, and one at least. Many draws split one effect between near copies, which the data
    /// cannot rule out. The set is to hold the one column that has it, so only the draws with few effects are taken: those
    /// up to the lower quartile of their number.
    let private ranked (inclusions: Inclusions) (candidates: int[]) : DrawnEffect[][] * int =
        let quantile (share: float) (values: int[]) : int =
            Array.sort values |> Array.item (int (share * float values.Length))

        let byDraw = inclusions.Of candidates |> Array.groupBy _.Draw |> Array.map snd
        let few = quantile 0.25 (Array.map Array.length byDraw)
        let taken = byDraw |> Array.filter (fun effects -> effects.Length <= few)
        let clear = taken |> Array.map (Array.filter _.IsClear >> Array.length)
        taken |> Array.map (Array.sortBy (fun effect -> -abs effect.Size)), max 1 (quantile 0.5 clear)

    /// Copies have one probability between them, so they enter together, in their order.
    let private covering (copiesOf: int -> int[]) (effects: DrawnEffect[]) : int[] =
        let counts =
            effects
            |> Array.countBy (fun effect -> Array.head (copiesOf effect.Slot))
            |> Array.sortBy (fun (first, count) -> -count, first)

        let needed =
            Array.scan (fun sum (_, count) -> sum + count) 0 counts
            |> Array.findIndex (fun sum -> float sum >= Coverage * float effects.Length)

        Array.take needed counts |> Array.collect (fst >> copiesOf)

    /// The candidates are the discovery's members, and the free slots that are like its likeliest member. Some draw must
    /// have an effect in the members.
    let create (setup: SelectionSetup) (inclusions: Inclusions) (free: int[]) (members: int[]) : CredibleSet =
        let design, isMember = setup.Design, Set.ofArray members

        let correlationsWith (slots: int[]) (slot: int) : float[] =
            DesignMatrix.column design slot |> DesignMatrix.correlations design slots

        let strongest =
            ranked inclusions members |> fst |> Array.map Array.head |> Inclusions.likeliest

        let candidates =
            Array.zip free (correlationsWith free strongest)
            |> Array.filter (fun (_, correlation) -> abs correlation >= Regions.LeastCorrelation)
            |> Array.map fst
            |> Array.append members

        let byDraw, count = ranked inclusions candidates
        let slots = covering setup.CopiesOf (Array.collect (Array.truncate count) byDraw)
        let lead = slots |> Array.tryFind isMember.Contains |> Option.defaultValue strongest
        let correlation = dict (Array.zip candidates (correlationsWith candidates lead))

        // Where another column has the effect, the lead would have had about the same standardized one. It would also take
        // up its part of each further effect that cannot be told from its own.
        let asLead (effects: DrawnEffect[]) : float =
            let nearest =
                Array.truncate count effects
                |> Array.maxBy (fun effect -> abs correlation[effect.Slot])

            let share (effect: DrawnEffect) : float =
                if effect.Slot = nearest.Slot then
                    Double.CopySign(1.0, correlation[effect.Slot])
                elif effect.IsClearBeside correlation[effect.Slot] then
                    0.0
                else
                    correlation[effect.Slot]

            design.Views[lead].Scale
            * (effects |> Array.sumBy (fun effect -> share effect * effect.Size))

        {
            Lead = lead
            Slots = slots
            Effect = CredibleInterval.Of(Array.map asLead byDraw)
        }
