namespace Slope.Core.Discovery

open System.Collections.Generic
open Slope.Core

/// A least-squares model with the effect of every single change to it, by the sweep operator (Goodnight, 1979) on the
/// correlation matrix. Only the rows of the model's own columns are stored.
[<Sealed>]
type internal Tableau
    private
    (
        correlationsOf: int -> float[],
        members: List<int>,
        rows: List<float[]>,
        diagonal: float[],
        scores: float[],
        start: float
    ) =
    let mutable meanSquare = start

    let sweep (column: int) (row: float[]) : unit =
        let pivot = diagonal[column]
        let score = scores[column]

        for other in rows do
            let shared = other[column]
            Vectors.add (-shared / pivot) row other
            other[column] <- shared / abs pivot

        Vectors.add (-score / pivot) row scores
        Vectors.add (-1.0 / pivot) (Vectors.times row row) diagonal
        scores[column] <- score / abs pivot
        diagonal[column] <- -1.0 / pivot
        meanSquare <- meanSquare - score * score / pivot

    /// The empty model, from each column's mean product with the response, and the response's mean square.
    new(correlationsOf: int -> float[], scores: float[], meanSquare: float) =
        Tableau(correlationsOf, List(), List(), Array.create scores.Length 1.0, Array.copy scores, meanSquare)

    member _.Count: int = scores.Length

    /// The model's columns, in the order that they came in.
    member _.Members: IReadOnlyList<int> = members

    /// RSS/n.
    member _.MeanSquare: float = meanSquare

    /// Whether a column is outside the model and its span. A member's diagonal entry is negative.
    member _.CanAdd(column: int) : bool =
        diagonal[column] > Candidates.LeastIndependence

    /// How much RSS/n changes if a column comes in, or a member goes out.
    member _.Worth(column: int) : float =
        scores[column] * scores[column] / abs diagonal[column]

    /// The sign of a column's coefficient, if it came in.
    member this.Direction(column: int) : int =
        if this.CanAdd column then sign scores[column] else 0

    /// How much RSS/n falls if a column takes the place of the member with this index.
    member this.SwapGain(index: int, column: int) : float =
        let leaving = members[index]
        let shared = rows[index][column]
        let score = scores[column] - shared * scores[leaving] / diagonal[leaving]
        let rest = diagonal[column] - shared * shared / diagonal[leaving]

        if diagonal[column] > -0.5 && rest > Candidates.LeastIndependence then
            score * score / rest - this.Worth leaving
        else
            0.0

    member _.Add(column: int) : unit =
        let correlations = correlationsOf column
        let row = Array.copy correlations

        for index in 0 .. members.Count - 1 do
            Vectors.add -correlations[members[index]] rows[index] row

        for index in 0 .. members.Count - 1 do
            row[members[index]] <- rows[index][column]

        let pivot = diagonal[column]
        sweep column row
        let swept = row |> Array.map (fun value -> value / pivot)
        swept[column] <- -1.0 / pivot
        members.Add column
        rows.Add swept

    member _.Remove(column: int) : unit =
        let index = members.IndexOf column
        let row = rows[index]
        members.RemoveAt index
        rows.RemoveAt index
        sweep column row

    member _.Copy() : Tableau =
        Tableau(
            correlationsOf,
            List members,
            rows.ConvertAll Array.copy,
            Array.copy diagonal,
            Array.copy scores,
            meanSquare
        )

/// What a stepwise search may do.
[<NoComparison; NoEquality>]
type internal StepRules =
    {
        /// What a column must take off RSS/n to be in the model.
        Price: float
        /// The first members, which stay.
        Fixed: int
        MostMembers: int
        IsAllowed: int -> bool
    }

module internal Stepwise =
    /// A swap that gains less than this share of the price is between copies.
    [<Literal>]
    let private LeastSwapGain = 1e-6

    /// Every step lowers RSS/n + price·size, so only rounding could need more steps than this for each member.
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
            best rules.Fixed (model.Members.Count - 1) (fun index -> -model.Worth(model.Members[index]))

        let isDue =
            weakest >= 0
            && (-saving < rules.Price || model.Members.Count > rules.MostMembers)

        if isDue then
            model.Remove model.Members[weakest]

        isDue

    let private tryAdd (rules: StepRules) (allowed: int[]) (model: Tableau) : bool =
        let struct (strongest, gain) =
            best 0 (allowed.Length - 1) (fun k ->
                if model.CanAdd allowed[k] then
                    model.Worth allowed[k]
                else
                    0.0)

        let isDue = gain > rules.Price && model.Members.Count < rules.MostMembers

        if isDue then
            model.Add allowed[strongest]

        isDue

    let private trySwap (rules: StepRules) (allowed: int[]) (model: Tableau) : bool =
        let partner (index: int) : struct (int * float) =
            best 0 (allowed.Length - 1) (fun k -> model.SwapGain(index, allowed[k]))

        let struct (leaving, gain) =
            best rules.Fixed (model.Members.Count - 1) (fun index -> let struct (_, gain) = partner index in gain)

        let isDue = gain > LeastSwapGain * rules.Price

        if isDue then
            let struct (entering, _) = partner leaving
            model.Remove model.Members[leaving]
            model.Add allowed[entering]

        isDue

    /// Removes members that are not worth their price, the weakest first.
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
