/// The step of coordinate descent in the shared magnitude h.
module internal Slope.Core.Solvers.SharedStep

open System
open System.Numerics
open System.Runtime.CompilerServices
open Slope.Core.Numerics

/// An exact line search in h, from the objective's negative slope and its curvature along the shared class. `point` has the
/// variables and then h. Each other magnitude that h passes is a breakpoint, at which the slope changes by λ₁ − λ₂ times
/// that variable's `copies`. A free variable has none. Returns the new h, and whether it is at a breakpoint.
[<MethodImpl(Lanes.Hot)>]
let search
    (levelGap: float)
    (copies: float[])
    (point: float[])
    (slope: float)
    (curvature: float)
    : struct (float * bool) =
    let h = point[copies.Length]
    let direction = Double.CopySign(1.0, slope)
    let breakpoints = ResizeArray<struct (float * float)>()
    let mutable reach = abs slope / curvature

    // Most magnitudes are too far away, which SIMD comparisons show for several at once.
    for block in 0 .. (copies.Length - 1) / Lanes.width () do
        let first = block * Lanes.width ()
        let last = min copies.Length (first + Lanes.width ()) - 1

        let mayBeNear =
            last - first + 1 < Lanes.width ()
            || (let distances =
                    direction * (Vector.Abs(Lanes.load (ReadOnlySpan point) first) - Vector h)

                Vector.AnyWhereAllBitsSet(
                    Vector.GreaterThan(distances, Vector<float>.Zero)
                    &&& Vector.LessThan(distances, Vector reach)
                ))

        for place in first .. (if mayBeNear then last else -1) do
            let distance = direction * (abs point[place] - h)

            if distance > 0.0 && distance < reach && point[place] <> 0.0 && copies[place] > 0.0 then
                breakpoints.Add(struct (distance, copies[place]))

    breakpoints.Sort()

    let mutable isAtBreakpoint = false

    for struct (distance, times) in breakpoints do
        if distance < reach then
            reach <- max distance (reach - times * levelGap / curvature)
            isAtBreakpoint <- reach = distance

    struct (max 0.0 (h + direction * reach), isAtBreakpoint)
