/// The Gram matrix XᵀWX of a design, as a blocked matrix product. A few hundred rows at a time are copied into a
/// *panel* that stays in the cache, and small tiles of the result are summed in registers.
module internal Slope.Core.Losses.Gram

open System
open System.Runtime.CompilerServices
open System.Threading
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Numerics.Lanes
open Slope.Core.Scaling

/// Rows in a panel: six of its columns fit in the first-level cache.
[<Literal>]
let private PanelRows = 320

/// Columns of a panel that stay in the second-level cache while all others pass by.
[<Literal>]
let private BlockColumns = 64

/// Copies some rows of √W·X into a panel, column after column, each padded with zeros to `depth`.
[<MethodImpl(Hot)>]
let private pack (design: DesignMatrix) (rows: int[]) (depth: int) (panel: float[]) : unit =
    let roots = rows |> Array.map (fun row -> sqrt design.Weights[row])
    let stretch = Array.zeroCreate<float>(Array.last rows - rows[0] + 1)
    Array.Clear panel

    for slot in 0 .. design.Views.Length - 1 do
        let view = design.Views[slot]
        design.Store.Read(view.Column, rows[0], Span stretch)
        let column = Span(panel, slot * depth, rows.Length)

        for i in 0 .. column.Length - 1 do
            column[i] <- (stretch[rows[i] - rows[0]] - view.Centre) * view.Scale * roots[i]

/// Copies the upper triangle into the lower.
[<MethodImpl(Hot)>]
let private mirror (gram: float[][]) : unit =
    for block in 0..BlockColumns .. gram.Length - 1 do
        for row in block .. gram.Length - 1 do
            let lower = gram[row]

            for column in block .. min row (block + BlockColumns) - 1 do
                lower[column] <- gram[column][row]

/// Copies some columns of √W·X into a panel, row after row, each padded with zeros to `depth`.
[<MethodImpl(Hot)>]
let private packRows (design: DesignMatrix) (slots: int[]) (depth: int) (panel: float[]) : unit =
    let roots = Array.map sqrt design.Weights
    let column = Array.zeroCreate<float> roots.Length
    Array.Clear panel

    for i in 0 .. slots.Length - 1 do
        let view = design.Views[slots[i]]
        design.Store.Read(view.Column, 0, Span column)

        for row in 0 .. column.Length - 1 do
            panel[row * depth + i] <- (column[row] - view.Centre) * view.Scale * roots[row]

let private roundUp (step: int) (value: int) : int = (value + step - 1) / step * step

/// The inner products of the first `leading` of `count` vectors with all of them. `entries` lists the indices to sum
/// over, and `fill` copies some of those into a panel. The result is padded with zeros to a multiple of four both ways.
let private products
    (cancellation: CancellationToken)
    (threads: int)
    (leading: int)
    (count: int)
    (entries: int[])
    (fill: int[] -> int -> float[] -> unit)
    : float[][] =
    let size = roundUp 4 count
    let gram = Array.init (roundUp 4 leading) (fun _ -> Array.zeroCreate<float> size)
    let panels = Array.splitInto (roundUp PanelRows entries.Length / PanelRows) entries
    let depth = roundUp (width ()) panels[0].Length
    let panel = Array.zeroCreate<float>(size * depth)

    for part in panels do
        cancellation.ThrowIfCancellationRequested()
        fill part depth panel

        // Each block has its own columns of the matrix. The last are the longest, so they start first.
        let blocks = roundUp BlockColumns size / BlockColumns

        Workers.stretches threads blocks blocks (fun index _ _ ->
            let block = (blocks - 1 - index) * BlockColumns
            let finish = min size (block + BlockColumns)

            for pair in 0 .. min finish gram.Length / 2 - 1 do
                for four in max block (2 * pair) / 4 .. finish / 4 - 1 do
                    Kernels.addTile
                        (ReadOnlySpan(panel, 2 * pair * depth, depth))
                        (ReadOnlySpan(panel, (2 * pair + 1) * depth, depth))
                        (ReadOnlySpan(panel).Slice(4 * four * depth))
                        depth
                        (Span(gram[2 * pair], 4 * four, 4))
                        (Span(gram[2 * pair + 1], 4 * four, 4)))

    mirror gram
    gram

/// The first rows of XᵀWX, padded.
let firstRows (cancellation: CancellationToken) (rows: int) (design: DesignMatrix) : float[][] =
    products cancellation design.Threads rows design.Views.Length (Data.usedRows design.Weights) (pack design)

/// The rows of XᵀWX, padded.
let compute (cancellation: CancellationToken) (design: DesignMatrix) : float[][] =
    firstRows cancellation design.Views.Length design

/// The rows of √W·XXᵀ·√W, padded.
let ofRows (cancellation: CancellationToken) (design: DesignMatrix) : float[][] =
    let rows = design.Store.Rows
    products cancellation design.Threads rows rows (Array.init design.Views.Length id) (packRows design)
