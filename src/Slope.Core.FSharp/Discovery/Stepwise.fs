namespace Slope.Core.Discovery

open Slope.Core

/// What a stepwise search may do.
[<NoComparison; NoEquality>]
type internal StepRules =
    {
        /// The search minimizes RSS/n + SizePenalty·(the number of members).
        SizePenalty: float
        /// So many of the first members are never removed.
        Fixed: int
        MostMembers: int
        IsAllowed: int -> bool
    }

/// Stepwise regression with removals, additions and swaps of one column.
module internal Stepwise =
    /// A swap that gains less than this share of the size penalty is between copies, and is not made.
    [<Literal>]
    let private LeastSwapGain = 1e-6

    /// Every step lowers the criterion, so only rounding could need more steps than this for each member.
    [<Literal>]
    let private StepsPerMember = 10

    /// The first index with the largest value, and that value.
    let inline private best (first: int) (last: int) ([<InlineIfLambda>] value: int -> float) : struct (int * float) =
        let mutable at = -1
        let mutable most = -infinity

        for index in first..last do
            let next = value index

            if next > most then
                at <- index
                most <- next

        struct (at, most)

    let private tryRemove (rules: StepRules) (model: Tableau) : bool =
        let struct (weakest, saving) =
            best rules.Fixed (model.Members.Count - 1) (fun index -> -model.ExtraSquares(model.Members[index]))

        let isDue =
            weakest >= 0
            && (-saving < rules.SizePenalty || model.Members.Count > rules.MostMembers)

        if isDue then
            model.Remove model.Members[weakest]

        isDue

    let private tryAdd (rules: StepRules) (allowed: int[]) (model: Tableau) : bool =
        let struct (strongest, gain) =
            best 0 (allowed.Length - 1) (fun k ->
                if model.CanAdd allowed[k] then
                    model.ExtraSquares allowed[k]
                else
                    0.0)

        let isDue = gain > rules.SizePenalty && model.Members.Count < rules.MostMembers

        if isDue then
            model.Add allowed[strongest]

        isDue

    let private trySwap (rules: StepRules) (allowed: int[]) (model: Tableau) : bool =
        let partner (index: int) : struct (int * float) =
            best 0 (allowed.Length - 1) (fun k -> model.SwapGain(index, allowed[k]))

        let struct (leaving, gain) =
            best rules.Fixed (model.Members.Count - 1) (fun index -> let struct (_, gain) = partner index in gain)

        let isDue = gain > LeastSwapGain * rules.SizePenalty

        if isDue then
            let struct (entering, _) = partner leaving
            model.Remove model.Members[leaving]
            model.Add allowed[entering]

        isDue

    /// Removes members that explain less than the size penalty, the weakest first.
    let prune (rules: StepRules) (model: Tableau) : unit =
        while tryRemove rules model do
            ()

    /// Moves to a model that no removal, addition or swap of one column improves.
    let search (control: Control) (rules: StepRules) (model: Tableau) : unit =
        let allowed = Array.init model.Count id |> Array.filter rules.IsAllowed
        let mutable left = StepsPerMember * (rules.MostMembers + model.Members.Count)

        while left > 0
              && (tryRemove rules model
                  || tryAdd rules allowed model
                  || trySwap rules allowed model) do
            control.Cancellation.ThrowIfCancellationRequested()
            left <- left - 1
