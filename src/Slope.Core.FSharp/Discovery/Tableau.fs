namespace Slope.Core.Discovery

open System.Collections.Generic
open Slope.Core.Numerics

/// A least-squares model that knows the effect of adding, removing or swapping any one column, by the sweep operator
/// (Goodnight, 1979) on the correlation matrix. Only the rows of the model's own columns, its *members*, are stored.
/// For another column, `diagonal` is the variance that the members leave of it, and `scores` is its covariance with the
/// residual. For a member, they are minus its entry of the members' inverse correlation matrix, and its coefficient.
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

    /// A column of which others leave less than this share of the variance depends on them.
    static member LeastIndependence: float = 1e-8

    member _.Count: int = scores.Length

    /// The model's columns, in the order that they came in.
    member _.Members: IReadOnlyList<int> = members

    /// RSS/n.
    member _.MeanSquare: float = meanSquare

    /// Whether a column is outside the model and its span. A member's diagonal entry is negative.
    member _.CanAdd(column: int) : bool =
        diagonal[column] > Tableau.LeastIndependence

    /// The extra sum of squares over n: how much RSS/n falls if a column comes in, or rises if a member goes out.
    member _.ExtraSquares(column: int) : float =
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

        // The diagonal entry of a member is at most −1.
        if diagonal[column] > -0.5 && rest > Tableau.LeastIndependence then
            score * score / rest - this.ExtraSquares leaving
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

    /// Adds each column that does not depend on the members so far.
    member this.AddIndependent(columns: int[]) : unit =
        for column in columns do
            if this.CanAdd column then
                this.Add column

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
