/// Pricing: finds the zero and shared variables that violate the 2-level optimality conditions. With the negative
/// gradient g and d = λ₁ − λ₂, these are:
/// if h > 0, |g| ≤ λ₂ for a zero, and λ₂ ≤ g·sign(b) ≤ λ₁ for a shared variable;
/// if h = 0, |g| ≤ λ₁ for a zero, and Σ(|g| − λ₂)₊ ≤ (k − #high)·d over all zeros.
module internal Slope.Core.Solvers.Pricing

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Penalties

/// Violators whose margins agree to this share are most likely copies of one column. Only one of them enters in a
/// round, which keeps the basis no larger than the rank.
[<Literal>]
let private Agreement = 1e-10

[<Struct; NoComparison; NoEquality>]
type Conditions =
    {
        Levels: TwoLevels
        Partition: Partition
        NonNegative: bool
    }

/// Under the sign constraint, only a positive gradient can make a zero enter.
let inline private sizeOf (conditions: Conditions) (gradient: float) : float =
    if conditions.NonNegative then gradient else abs gradient

/// The margin by which each variable meets its condition, which for a zero is |g| ≤ `zeroLimit`. It is negative for a
/// violator, and −∞ for a basic variable.
[<MethodImpl(Lanes.Hot)>]
let margins
    (conditions: Conditions)
    (zeroLimit: float)
    (variables: ReadOnlySpan<int>)
    (gradient: float[])
    (destination: float[])
    : unit =
    let classes = conditions.Partition.Classes
    let signs = conditions.Partition.Signs

    for i in 0 .. variables.Length - 1 do
        destination[i] <-
            match classes[variables[i]] with
            | Class.Zero -> zeroLimit - sizeOf conditions gradient[i]
            | Class.Shared ->
                let aligned = float signs[variables[i]] * gradient[i]
                Double.MinNative(conditions.Levels.High - aligned, aligned - conditions.Levels.Low)
            | _ -> -infinity

/// The zeros that enter together as the shared class, if their joint condition is violated.
let private group
    (conditions: Conditions)
    (threshold: float)
    (variables: ReadOnlySpan<int>)
    (gradient: float[])
    : Entrant[] =
    let levels = conditions.Levels
    let places = levels.Top - conditions.Partition.Highs
    let members = ResizeArray<Entrant>()
    let mutable excess = -(float places) * (levels.High - levels.Low)

    for i in 0 .. variables.Length - 1 do
        if sizeOf conditions gradient[i] > levels.Low then
            excess <- excess + sizeOf conditions gradient[i] - levels.Low

            members.Add
                {
                    Variable = variables[i]
                    Class = Class.Shared
                    Gradient = gradient[i]
                }

    if members.Count >= places && excess > threshold then
        members.ToArray()
    else
        [||]

/// The worst variables whose violation exceeds the threshold: at most `limit`, and so few that fewer than k stay high
/// and at least k stay high or shared. The variables are all zero or shared, and `scratch` has room for one number
/// each.
[<MethodImpl(Lanes.Hot)>]
let entrants
    (conditions: Conditions)
    (threshold: float)
    (limit: int)
    (variables: ReadOnlySpan<int>)
    (gradient: float[])
    (scratch: float[])
    : Entrant[] =
    let levels = conditions.Levels
    let partition = conditions.Partition
    let hasShared = partition.Shared > 0
    margins conditions (if hasShared then levels.Low else levels.High) variables gradient scratch
    let violators = ResizeArray<int>()

    for i in 0 .. variables.Length - 1 do
        if scratch[i] < -threshold then
            scratch[violators.Count] <- scratch[i]
            violators.Add i

    let order = violators.ToArray()
    Array.Sort(scratch, order, 0, order.Length)
    let chosen = ResizeArray<Entrant>()
    let mutable roomAbove = levels.Top - 1 - partition.Highs
    let mutable roomBelow = partition.Highs + partition.Shared - levels.Top
    let mutable chosenMargin = -infinity

    for rank in 0 .. order.Length - 1 do
        let i = order[rank]

        // A violator is skipped only as a copy of one that was chosen. Two shared variables that would move apart also
        // have equal margins, and there may be room for only the second to move.
        let isCopy = scratch[rank] - chosenMargin <= -Agreement * scratch[rank]
        let isShared = partition.Classes[variables[i]] = Class.Shared

        let rises =
            if isShared then
                float partition.Signs[variables[i]] * gradient[i] > levels.High
            else
                not hasShared

        if
            not isCopy
            && chosen.Count < limit
            && (if rises then
                    roomAbove > 0
                else
                    not isShared || roomBelow > 0)
        then
            if rises then
                roomAbove <- roomAbove - 1
            elif isShared then
                roomBelow <- roomBelow - 1

            chosenMargin <- scratch[rank]

            chosen.Add
                {
                    Variable = variables[i]
                    Class = (if rises then Class.High else Class.Low)
                    Gradient = gradient[i]
                }

    if chosen.Count > 0 || hasShared || levels.Low = levels.High then
        chosen.ToArray()
    else
        group conditions threshold variables gradient
