module Slope.Core.Tests.Simulation.CorrelationTests

open Expecto
open MathNet.Numerics.Statistics
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Simulation
open Slope.Core.Tests
open Slope.Core.Tests.Simulation.Problems

let private dataAt design size seed =
    (sized Units.Fit 0.1 size 1.0 (Prior.constant 1.0) |> draw design seed).Data

let private measureWith settings data =
    ColumnCorrelation.measure settings Control.Default data |> ok

let private measure = measureWith FitSettings.Default

[<Tests>]
let tests =
    testList
        "Column correlation"
        [
            test "the typical correlation is the root mean square over all pairs" {
                let data = dataAt (correlated 0.5) (30, 140) 1
                let x = columnsOf data

                let squares =
                    [
                        for i in 0..139 do
                            for j in 0 .. i - 1 -> pown (Correlation.Pearson(x[i], x[j])) 2
                    ]

                nearRelative 1e-10 (sqrt (List.average squares)) (measure data).Typical
            }

            test "the excess of AR columns is 2ρ²/(1 − ρ²), also from a sample of the rows" {
                for rho in [ 0.3; 0.8 ] do
                    for size in [ 200, 600; 2000, 100 ] do
                        let found = measure (dataAt (correlated rho) size 1)
                        nearRelative 0.12 (2.0 * rho * rho / (1.0 - rho * rho)) found.Excess
                        Expect.isTrue found.IsCorrelated "warned"
            }

            test "independent columns are seldom called correlated, at any size or tail" {
                let warnings =
                    [
                        for design in [ RandomDesign.Default; heavyTailed ] do
                            for size in [ 3, 50; 12, 3; 20, 500; 100, 10; 60, 60 ] do
                                for seed in 1..20 -> (measure (dataAt design size seed)).IsCorrelated
                    ]

                Expect.isLessThanOrEqual (warnings |> List.filter id).Length 2 "of 200"
            }

            test "without an intercept, a common mean is a correlation" {
                let data = dataAt RandomDesign.Default (100, 20) 1

                let shifted =
                    dataOf (columnsOf data |> Array.map (Array.map ((+) 1.0))) data.Response

                Expect.isFalse (measure shifted).IsCorrelated "centred"

                Expect.isTrue
                    (measureWith
                        { FitSettings.Default with
                            Intercept = false
                        }
                        shifted)
                        .IsCorrelated
                    "not centred"
            }

            test "one column, or only constant ones, have no correlation" {
                for columns in [ [| [| 1.0; 2.0; 4.0 |] |]; Array.create 2 [| 3.0; 3.0; 3.0 |] ] do
                    let found = measure (dataOf columns [| 1.0; 0.0; 2.0 |])
                    Expect.equal (found.Typical, found.Excess, found.IsCorrelated) (0.0, 0.0, false) "none"
            }
        ]
