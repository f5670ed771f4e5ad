namespace Slope.Core.Losses

open System
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Scaling

/// The regularized correlations of `Marginals`, as products with the panel's columns, so that no p × p matrix is held. An
/// image has a vector over the panel's rows for each block, which that block's columns are multiplied with, and then one
/// number for each slot, which is added. `sizes` has the root mean square of each slot's column. It has buffers, so each
/// solver needs its own.
[<Sealed>]
type internal PanelHessian(design: DesignMatrix, statistics: Marginals, sizes: float[]) =
    let rows, blocks = design.Store.Rows, statistics.BlockCount
    let blockOf = design.Views |> Array.map (fun view -> statistics.Blocks[view.Column])
    let shared, within = statistics.Shared, statistics.Within

    let sorted, positions =
        Array.init blocks (fun _ -> Support()), Array.init blocks (fun _ -> ResizeArray<int>())

    let part, total = Array.zeroCreate<float> rows, Array.zeroCreate<float> rows
    let products = Array.zeroCreate<float> blockOf.Length

    let diagonal (slot: int) : float =
        statistics.Shrinkage * sizes[slot] * sizes[slot]

    /// Sorts variables, and their coefficients if any are given, into a list for each block.
    let byBlock (variables: ReadOnlySpan<int>) (coefficients: ReadOnlySpan<float>) : unit =
        for block in 0 .. blocks - 1 do
            sorted[block].Clear()
            positions[block].Clear()

        for i in 0 .. variables.Length - 1 do
            sorted[blockOf[variables[i]]].Add(variables[i], (if coefficients.IsEmpty then 0.0 else coefficients[i]))
            positions[blockOf[variables[i]]].Add i

    /// Writes a factor times the products of a block's sorted columns with a vector, each at its own position.
    let readBlock (block: int) (factor: float) (vector: ReadOnlySpan<float>) (destination: Span<float>) : unit =
        if factor <> 0.0 && sorted[block].Count > 0 then
            DesignMatrix.dots design sorted[block].Variables vector (Span(products, 0, sorted[block].Count))

        for i in 0 .. sorted[block].Count - 1 do
            destination[positions[block][i]] <- if factor = 0.0 then 0.0 else factor * products[i]

    /// An image that reads as these numbers.
    member _.ImageOf(values: float[]) : float[] =
        Array.append (Array.zeroCreate (blocks * rows)) values

    /// A bound on how much the entry of a standardized column with no coefficient differs between two images.
    member _.Distance(one: float[], other: float[]) : float =
        let mutable largest = 0.0

        for start in 0..rows .. blocks * rows - 1 do
            let mutable squares = 0.0

            for row in 0 .. rows - 1 do
                if design.Weights[row] > 0.0 then
                    squares <- squares + pown (one[start + row] - other[start + row]) 2 / design.Weights[row]

            largest <- max largest squares

        sqrt largest

    interface IHessian with
        member _.ImageLength = blocks * rows + blockOf.Length
        member _.Cost = design.Store.Cost
        member _.IsGram = false
        member _.MeanImages = [||]
        member _.WeightedDesign = None

        member _.AddImage(variables, coefficients, image) =
            byBlock variables coefficients
            Array.Clear total

            for block in 0 .. blocks - 1 do
                if sorted[block].Count > 0 then
                    Array.Clear part
                    DesignMatrix.add design sorted[block].Variables sorted[block].Values (Span part)

                    for row in 0 .. rows - 1 do
                        part[row] <- part[row] * design.Weights[row]

                    Vectors.add 1.0 part total
                    Kernels.addScaled within (ReadOnlySpan part) 0.0 (Span(image, block * rows, rows))

            for block in 0 .. (if shared > 0.0 then blocks - 1 else -1) do
                Kernels.addScaled shared (ReadOnlySpan total) 0.0 (Span(image, block * rows, rows))

            for i in 0 .. variables.Length - 1 do
                let cell = blocks * rows + variables[i]
                image[cell] <- image[cell] + diagonal variables[i] * coefficients[i]

        member _.Read(image, variables, destination) =
            byBlock variables ReadOnlySpan.Empty

            for block in 0 .. blocks - 1 do
                readBlock block 1.0 (ReadOnlySpan(image, block * rows, rows)) destination

            for i in 0 .. variables.Length - 1 do
                destination[i] <- destination[i] + image[blocks * rows + variables[i]]

        member this.Estimate(image, variables, destination) =
            (this :> IHessian).Read(image, variables, destination)
            0.0

        member _.Columns(variables, against, destinations) =
            byBlock against ReadOnlySpan.Empty

            for k in 0 .. variables.Length - 1 do
                let variable = variables[k]
                let destination = Span destinations[k]
                let weighted = Vectors.times design.Weights (DesignMatrix.column design variable)

                for block in 0 .. blocks - 1 do
                    readBlock
                        block
                        (if block = blockOf[variable] then
                             shared + within
                         else
                             shared)
                        (ReadOnlySpan weighted)
                        destination

                for i in 0 .. against.Length - 1 do
                    if against[i] = variable then
                        destination[i] <- destination[i] + diagonal variable
