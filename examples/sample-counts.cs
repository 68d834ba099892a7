#:project ../src/Nanowatt.Formats/Nanowatt.Formats.csproj
#:property PublishAot=false

// When does level crossing take fewer samples than a clock? As in figure 3 of Li, Zhao and Serdijn, each signal is
// scaled to 1 V, and an ideal converter cuts that into 2^bits steps. Below 1, there are fewer events than uniform
// samples.
//
//     dotnet run examples/sample-counts.cs -- [RECORDING...]

using Nanowatt;
using Nanowatt.Formats;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;

var converter = ChainFile.Load("level-crossing");
int[] resolutions = [3, 4, 5, 6, 7, 8];
string[] generators = ["qrs", "soc-eeg", "soc-emg"];
try
{
    var recordings =
        args.Length > 0
            ? args.Select(path => RecordingFile.Open(path))
            : generators.Select(preset => Simulator.Generate(ChainFile.Load(preset)));
    Console.WriteLine($"{string.Concat(resolutions.Select(bits => $"{bits, 3} bits"))}  Events for each sample of");
    foreach (var recording in recordings)
    {
        var channel = recording.Channels[0];
        double[] samples = recording.ReadAll(0);
        double[] valid = [.. samples.Where(double.IsFinite).DefaultIfEmpty()];
        double low = valid.Min();
        double swing = valid.Max() - low;
        var scaled = Recording.FromSamples(
            Array.ConvertAll(samples, value => (value - low) / swing),
            channel.Rate,
            "V"
        );
        foreach (int bits in resolutions)
        {
            var result = Simulator.Run(
                converter.With("adc.step", 1.0 / (1 << bits)),
                scaled,
                new RunOptions { Ideal = true }
            );
            Console.Write($"{result.Metrics.Number("crossings.events") / samples.Length, 8:F3}");
        }

        Console.WriteLine($"  {recording.Name}, {channel.Name}, {channel.Rate} Hz");
    }
}
catch (NanowattException error)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 2;
}

return 0;
