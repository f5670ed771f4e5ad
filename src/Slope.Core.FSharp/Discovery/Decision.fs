namespace Slope.Core.Discovery

open Slope.Core

/// What the score test and the posterior say of one cluster.
[<Struct>]
type internal Findings =
    {
        /// Whether the weighted Benjamini–Hochberg procedure lists it.
        Passes: bool
        /// The posterior probability that some member has an effect.
        Probability: float
        /// The same for a clear effect, which is never more.
        Clear: float
    }

/// Makes the list of discoveries. The tests and the posterior each fail where the other holds. A test loses a strong
/// signal if other columns can mimic it, however unlikely they are, and it can take a population for an effect. The
/// posterior cannot tell a weak effect from the many weaker ones of a real response.
module internal Decision =
    /// A cluster below this probability is never listed.
    [<Literal>]
    let private Implausible = 0.1

    /// One below this is struck off if the posterior puts the list's rate above `Doubt` times q. The margin allows for the
    /// posterior's own error. At 2 times q, a few signals among two populations have a rate of 0.12 at q = 0.1.
    [<Literal>]
    let private Unlikely = 0.5

    [<Literal>]
    let private Doubt = 1.5

    /// Sure discoveries leave room for others within the rate, but only for those with this probability of a clear effect.
    /// At 0.5, planted signals gain 0.02 of power, and noise that follows a rare column takes the rate to 0.14 at q = 0.1.
    [<Literal>]
    let private Likely = 0.75

    /// Whether a cluster's probability of a clear effect makes it a discovery by itself.
    let isSure (q: float) (clear: float) : bool = clear >= 1.0 - q

    /// The indices of the discoveries.
    let discoveries (q: float) (findings: Findings[]) : Set<int> =
        let probability (index: int) : float = findings[index].Probability
        let clear (index: int) : float = findings[index].Clear

        let rate (chance: int -> float) (list: int list) : float = 1.0 - List.averageBy chance list

        // The list starts with its unlikeliest member.
        let strike (list: int list) : int list option =
            match list with
            | first :: rest when probability first < Unlikely && rate probability list > Doubt * q -> Some rest
            | _ -> None

        let add (list: int list) (index: int) : int list =
            if rate clear (index :: list) <= q then
                index :: list
            else
                list

        let listed, others =
            List.init findings.Length id
            |> List.filter (fun index -> probability index >= Implausible)
            |> List.partition (fun index -> findings[index].Passes || isSure q (clear index))

        others
        |> List.filter (fun index -> clear index >= Likely)
        |> List.sortByDescending clear
        |> List.fold add (iterate listed.Length strike (List.sortBy probability listed))
        |> Set.ofList
