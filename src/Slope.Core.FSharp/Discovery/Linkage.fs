/// Average linkage, by chains of nearest neighbours (Murtagh, 1983).
module internal Slope.Core.Discovery.Linkage

open System.Collections.Generic

/// Joins the two most alike clusters for as long as the mean similarity between their members is at least `least`.
/// It overwrites the similarities.
let average (least: float) (count: int) (similarity: float[][]) : int[][] =
    let members = Array.init count (fun item -> List [ item ])
    let isOpen = Array.create count true
    let chain = Stack<int>()
    let finished = List<int[]>()

    // A tie goes to the chain's previous link, so that the chain cannot go round.
    let nearest (item: int) (previous: int) : int =
        let row = similarity[item]
        let mutable best = previous

        for other in 0 .. count - 1 do
            if isOpen[other] && other <> item && (best < 0 || row[other] > row[best]) then
                best <- other

        best

    let join (kept: int) (joined: int) : unit =
        let share =
            float members[joined].Count
            / float (members[kept].Count + members[joined].Count)

        for other in 0 .. count - 1 do
            let mean =
                similarity[kept][other]
                + share * (similarity[joined][other] - similarity[kept][other])

            similarity[kept][other] <- mean
            similarity[other][kept] <- mean

        members[kept].AddRange members[joined]
        isOpen[joined] <- false

    for start in 0 .. count - 1 do
        while isOpen[start] do
            let item = if chain.Count > 0 then chain.Pop() else start
            let previous = if chain.Count > 0 then chain.Peek() else -1
            let next = nearest item previous

            // The similarity to a joined cluster is a mean of the similarities to its parts. So a cluster that has no
            // neighbour at `least` will never get one.
            if next < 0 || similarity[item][next] < least then
                isOpen[item] <- false
                finished.Add(Array.sort (members[item].ToArray()))
            elif next = previous then
                join (min item previous) (max item (chain.Pop()))
            else
                chain.Push item
                chain.Push next

    finished.ToArray()
