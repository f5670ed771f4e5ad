/// Five-point Gauss rules: for an interval, and for a cluster of atoms.
module internal Slope.Core.Numerics.Quadrature

open MathNet.Numerics.LinearAlgebra
open Slope.Core

[<Literal>]
let private Order = 5

/// A recurrence coefficient below this means that the atoms have no more distinct places to resolve.
[<Literal>]
let private Degenerate = 1e-14

/// The Gauss–Legendre nodes on [0, 1], each with its weight.
let legendre: struct (float * float)[] =
    let pair (sign: float) =
        let offset = sqrt (5.0 + sign * 2.0 * sqrt (10.0 / 7.0)) / 6.0
        let weight = (322.0 - sign * 13.0 * sqrt 70.0) / 1800.0
        [| struct (0.5 - offset, weight); struct (0.5 + offset, weight) |]

    Array.concat [ pair 1.0; pair -1.0; [| struct (0.5, 64.0 / 225.0) |] ]

/// The three-term recurrence of the polynomials that are orthonormal over the atoms (the Stieltjes procedure).
let private jacobiMatrix (places: float[]) (shares: float[]) : Matrix<float> =
    let jacobi = Matrix<float>.Build.Dense(Order, Order)
    let previous = Array.zeroCreate<float> places.Length
    let current = Array.create places.Length 1.0
    let mutable size = 0
    let mutable coupling = 1.0

    while size < Order && coupling * coupling > Degenerate do
        let mutable centre = 0.0
        let mutable square = 0.0

        for i in 0 .. places.Length - 1 do
            current[i] <- current[i] / coupling
            centre <- centre + shares[i] * places[i] * current[i] * current[i]

        for i in 0 .. places.Length - 1 do
            let next = (places[i] - centre) * current[i] - coupling * previous[i]
            previous[i] <- current[i]
            current[i] <- next
            square <- square + shares[i] * next * next

        jacobi[size, size] <- centre

        if size > 0 then
            jacobi[size, size - 1] <- coupling
            jacobi[size - 1, size] <- coupling

        coupling <- sqrt square
        size <- size + 1

    jacobi.SubMatrix(0, size, 0, size)

/// At most five atoms with the same first nine moments as the given ones, which are sorted and distinct
/// (Golub and Welsch).
let condense (atoms: (float * float)[]) : (float * float)[] =
    if atoms.Length <= Order then
        atoms
    else
        let low = fst atoms[0]
        let width = fst (Array.last atoms) - low
        let total = Array.sumBy snd atoms
        let places = atoms |> Array.map (fun (value, _) -> (value - low) / width)
        let shares = atoms |> Array.map (fun (_, weight) -> weight / total)
        let spectrum = (jacobiMatrix places shares).Evd Symmetricity.Symmetric

        Array.init spectrum.EigenValues.Count (fun k ->
            low + width * spectrum.EigenValues[k].Real, total * pown spectrum.EigenVectors[0, k] 2)
