/// Correlated columns, and their spectrum by plain code.
module Slope.Core.Tests.Theory.Columns

open System
open MathNet.Numerics.Distributions
open MathNet.Numerics.LinearAlgebra
open MathNet.Numerics.Statistics
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Tests

/// AR(ρ) columns that also share one factor, each with a scale and a mean of its own.
let draw seed rows features (rho: float) (common: float) =
    let random = Random seed

    let normals () =
        Array.init rows (fun _ -> Normal.Sample(random, 0.0, 1.0))

    let factor = normals ()

    [| 2..features |]
    |> Array.scan
        (fun last _ -> Array.map2 (fun before fresh -> rho * before + sqrt (1.0 - rho * rho) * fresh) last (normals ()))
        (normals ())
    |> Array.mapi (fun j ->
        Array.map2 (fun shared own -> float (j % 5) + float (1 + j % 3) * (own + common * shared)) factor)

let dense (columns: float[][]) =
    Matrix.ofColumns columns[0].Length columns |> ok

let sparse (columns: float[][]) =
    let entries = columns |> Array.map (Array.indexed >> Array.filter (snd >> (<>) 0.0))
    let rows, values = Array.concat entries |> Array.unzip

    Matrix.ofSparseColumns
        columns[0].Length
        (Array.scan (fun start (column: _[]) -> start + column.Length) 0 entries)
        rows
        values
    |> ok

let given matrix =
    GivenColumns.create oneThread matrix |> ok

let standardized (column: float[]) =
    let mean, deviation = Array.average column, column.PopulationStandardDeviation()
    column |> Array.map (fun value -> (value - mean) / deviation)

/// All p of them, from the largest down.
let eigenvalues (columns: float[][]) =
    let z =
        columns
        |> Array.filter (fun column -> Array.min column < Array.max column)
        |> Array.map standardized
        |> Matrix<float>.Build.DenseOfColumnArrays

    (z.TransposeThisAndMultiply z / float z.RowCount).Evd(Symmetricity.Symmetric).EigenValues
    |> Seq.map (fun value -> if value.Real > 1e-11 then value.Real else 0.0)
    |> Seq.sortDescending
    |> Array.ofSeq
