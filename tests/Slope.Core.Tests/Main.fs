module Slope.Core.Tests.Main

open System.Reflection
open Expecto
open Xunit

let private cases =
    lazy
        (Impl.testFromAssembly (Assembly.GetExecutingAssembly())
         |> Option.toList
         |> List.collect Test.toTestCodeList
         |> List.map (fun case -> String.concat "/" case.name, case.test))

let private run (name: string) =
    match cases.Value |> List.filter (fst >> (=) name) |> List.exactlyOne |> snd with
    | Sync check -> check ()
    | AsyncFsCheck(config, _, check) ->
        config
        |> Option.defaultValue FsCheckConfig.defaultConfig
        |> check
        |> Async.RunSynchronously
    | other -> failtest $"Unsupported kind of test: %A{other}"

let private everySixth (first: int) =
    seq { for index in first..6 .. cases.Value.Length - 1 -> [| box (fst cases.Value[index]) |] }

// Each Expecto test runs as one case of `dotnet test`. A class runs on one thread, so the cases are dealt to more
// classes than there are cores, and a core that finishes early takes another.
type Cases0() =
    static member Names = everySixth 0

    [<Theory; MemberData(nameof Cases0.Names)>]
    member _.Holds(name: string) = run name

type Cases1() =
    static member Names = everySixth 1

    [<Theory; MemberData(nameof Cases1.Names)>]
    member _.Holds(name: string) = run name

type Cases2() =
    static member Names = everySixth 2

    [<Theory; MemberData(nameof Cases2.Names)>]
    member _.Holds(name: string) = run name

type Cases3() =
    static member Names = everySixth 3

    [<Theory; MemberData(nameof Cases3.Names)>]
    member _.Holds(name: string) = run name

type Cases4() =
    static member Names = everySixth 4

    [<Theory; MemberData(nameof Cases4.Names)>]
    member _.Holds(name: string) = run name

type Cases5() =
    static member Names = everySixth 5

    [<Theory; MemberData(nameof Cases5.Names)>]
    member _.Holds(name: string) = run name

/// The properties whose names contain a text, for `tests/verify`.
let private runProperties (text: string) =
    let chosen =
        [
            for name, code in cases.Value do
                match code with
                | AsyncFsCheck _ when name.Contains text -> TestLabel(name, TestCase(code, Normal), Normal)
                | _ -> ()
        ]

    if chosen.IsEmpty then
        eprintfn $"No property's name contains '{text}'."
        2
    else
        runTestsWithCLIArgs [ No_Spinner ] [||] (testList "properties" chosen)

[<EntryPoint>]
let main arguments =
    match arguments with
    | [| "--properties"; text |] -> runProperties text
    | _ -> runTestsInAssemblyWithCLIArgs [] arguments
