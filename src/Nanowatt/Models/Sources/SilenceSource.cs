using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Sources;

[BlockType("silence", BlockRole.Source, "0 V for a time: the source of a chain that senses nothing.")]
internal sealed record SilenceSource : SourceParameters
{
    private const double Rate = 1000;

    [Parameter("Its length.", Unit = "s", Min = 0.01, Max = 1e6)]
    public double Duration { get; init; } = 10;

    public override string Unit => "V";

    public override Recording Generate(NoiseStream random, BenchSetup? drive) =>
        new GeneratedRecording(
            "no signal",
            [new Channel("silence", Unit, Rate, (long)Math.Round(Duration * Rate))],
            _ => (_, samples) => samples.Clear()
        );
}
