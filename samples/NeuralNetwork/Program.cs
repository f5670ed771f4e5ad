// Trains a network with one hidden layer, and selects its inputs by a penalty on each input's group of weights.
// One level is the group lasso. Run it with: dotnet run -c Release --project samples/NeuralNetwork
using Samples;

Console.WriteLine($"Learning a function of {Network.Relevant} of {Network.Inputs} inputs, with noise of variance {Network.Noise * Network.Noise:G2}.");
Contest.Run(new Network(new Random(1)), weakest: 0.003, strongest: 0.1, tops: [3, 10]);
