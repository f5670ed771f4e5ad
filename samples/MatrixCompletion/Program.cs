// Fills in a noisy low-rank matrix from half of its entries, with the penalty on its singular values.
// One level is the nuclear norm. Run it with: dotnet run -c Release --project samples/MatrixCompletion
using Samples;

Console.WriteLine($"Completing a {Completion.Rows} × {Completion.Columns} matrix of rank {Completion.Rank}, with noise of variance {Completion.Noise * Completion.Noise}.");
Contest.Run(new Completion(new Random(1)), weakest: 0.1, strongest: 5, tops: [2, 8]);
