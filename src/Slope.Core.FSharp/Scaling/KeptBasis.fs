namespace Slope.Core.Scaling

open Slope.Core.Numerics

/// An orthonormal basis of the centred kept columns, under the rows' weights.
[<NoComparison; NoEquality>]
type internal KeptBasis =
    {
        Vectors: float[][]
        /// Each vector as a combination of the kept slots.
        Combinations: float[][]
    }

module internal KeptBasis =
    /// A standardized column that the others leave less of than this adds nothing to them.
    [<Literal>]
    let private Dependent = 1e-7

    /// What is left of some values after their mean and their projections on orthonormal vectors are taken off.
    let residual (weights: float[]) (vectors: float[] seq) (values: float[]) : float[] =
        let mean = Vectors.dot weights values
        let left = values |> Array.map (fun value -> value - mean)

        for vector in vectors do
            Vectors.add -(Vectors.dot (Vectors.times weights vector) left) vector left

        left

    /// Σ wᵢ·valuesᵢ².
    let meanSquare (weights: float[]) (values: float[]) : float =
        Vectors.dot (Vectors.times weights values) values

    /// Gram–Schmidt from the last column back, so that a category's first level is left out, as its reference.
    let create (design: DesignMatrix) : KeptBasis =
        let count = design.Views.Length - design.PenalizedSlots
        let vectors, combinations = ResizeArray<float[]>(), ResizeArray<float[]>()

        for index in count - 1 .. -1 .. 0 do
            let column = DesignMatrix.column design (design.PenalizedSlots + index)
            let left = residual design.Weights vectors column
            let length = sqrt (meanSquare design.Weights left)

            if length > Dependent then
                let weighted = Vectors.times design.Weights column
                let own = Array.init count (fun other -> if other = index then 1.0 else 0.0)
                let projections = [| for vector in vectors -> Vectors.dot weighted vector |]
                let combination = Vectors.combine own -1.0 (combinations.ToArray()) projections
                combinations.Add(combination |> Array.map (fun value -> value / length))
                vectors.Add(left |> Array.map (fun value -> value / length))

        {
            Vectors = vectors.ToArray()
            Combinations = combinations.ToArray()
        }
