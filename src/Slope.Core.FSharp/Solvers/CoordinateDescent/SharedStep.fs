/// The step of coordinate descent in the shared magnitude h.
module internal Slope.Core.Solvers.SharedStep

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics

/// An exact line search in h, from the objective's negative slope and its curvature along the shared class. `point` has the
/// variables and then h. Each other magnitude that h passes is a breakpoint, at which the slope changes by λ₁ − λ₂ times
/// that variable's `copies`. A free variable has none.
[<MethodImpl(Lanes.Hot)>]
let search (levelGap: float) (copies: float[]) (point: float[]) (slope: float) (curvature: float) : float =
    let h = point[copies.Length]
    let direction = Double.CopySign(1.0, slope)
    let breakpoints = ResizeArray<struct (float * float)>()
    let mutable reach = abs slope / curvature

    for place in 0 .. copies.Length - 1 do
        let distance = direction * (abs point[place] - h)

        if distance > 0.0 && distance < reach && point[place] <> 0.0 && copies[place] > 0.0 then
            breakpoints.Add(struct (distance, copies[place]))

    breakpoints.Sort()

    for struct (distance, times) in breakpoints do
        if distance < reach then
            reach <- max distance (reach - times * levelGap / curvature)

    max 0.0 (h + direction * reach)
