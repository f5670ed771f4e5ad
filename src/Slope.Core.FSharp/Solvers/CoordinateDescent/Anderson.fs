namespace Slope.Core.Solvers

open System
open Slope.Core.Numerics
open Slope.Core.Problems

/// Anderson acceleration (Anderson, 1965; for coordinate descent, Bertrand and Massias, 2021). Of the last few
/// iterates, it finds the affine combination for which the same combination of their steps is shortest. Its image is
/// that combination of their images.
[<Sealed>]
type internal Anderson(variables: int, rows: int) =
    /// More iterates than this gain nothing on the benchmark.
    [<Literal>]
    let Memory = 8

    /// The steps are nearly dependent near the solution, and this share of the diagonal keeps the weights finite.
    [<Literal>]
    let Ridge = 1e-8

    let vector () : float[] =
        GC.AllocateUninitializedArray<float> variables

    let points = ResizeArray<float[]>()
    let steps = ResizeArray<float[]>()
    let images = ResizeArray<SinglePrecisionImage>()
    let products = Array.init Memory (fun _ -> Array.zeroCreate<float> Memory)
    let factor = Cholesky()
    let mutable recorded = 0

    /// The weights A⁻¹1 / 1ᵀA⁻¹1, where A holds the inner products of the steps.
    let weights (count: int) : float[] =
        factor.Clear()

        factor.Append(
            Array.init count (fun k -> Array.copy products[k]),
            Array.init count (fun k -> Ridge * products[k][k] + Factoring.LeastRidge)
        )

        Vectors.normalized (factor.Solve(Array.create count 1.0))

    /// Records a step from one point to the next, which has this image.
    member _.Record(before: float[], point: float[], image: SinglePrecisionImage) : unit =
        let slot = recorded % Memory
        recorded <- recorded + 1

        if slot = points.Count then
            points.Add(vector ())
            steps.Add(vector ())
            images.Add(SinglePrecisionImage rows)

        point.CopyTo(points[slot], 0)
        point.CopyTo(steps[slot], 0)
        Vectors.add -1.0 before steps[slot]
        images[slot].Clear()
        images[slot].Add(1.0, image)

        for other in 0 .. min recorded Memory - 1 do
            products[slot][other] <- Vectors.dot steps[slot] steps[other]
            products[other][slot] <- products[slot][other]

    /// Writes the combination, and the image of the move to it from the last point. False if there is only one iterate.
    member _.Extrapolate(point: float[], move: SinglePrecisionImage) : bool =
        let count, last = min recorded Memory, (recorded - 1) % Memory

        if count > 1 then
            let shares = weights count
            points[last].CopyTo(point, 0)
            move.Clear()

            for slot in 0 .. count - 1 do
                if slot <> last then
                    Kernels.addDifference point shares[slot] points[slot] points[last] point
                    move.AddDifference(shares[slot], images[slot], images[last])

        count > 1

    /// Forgets the iterates so far.
    member _.Restart() : unit = recorded <- 0

    member _.Release() : unit = factor.Release()
