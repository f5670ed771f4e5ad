// References the libraries from the build output, so a script needs no package feed.
// Run `dotnet build -c Release` once, and start a script with `#load "slope.fsx"`.

#I "../src/Slope.FSharp/bin/Release/net10.0"
#r "MathNet.Numerics.dll"
#r "Slope.Core.FSharp.dll"
#r "Slope.Api.CSharp.dll"
#r "Slope.Data.dll"
#r "Slope.Reports.dll"
#r "Slope.FSharp.dll"
