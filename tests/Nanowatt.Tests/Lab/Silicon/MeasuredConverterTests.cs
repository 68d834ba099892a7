using CsCheck;
using Nanowatt.Blocks.Converters.Measured;
using Nanowatt.Runs;

namespace Nanowatt.Tests.Lab.Silicon;

public sealed class MeasuredConverterTests
{
    [Fact]
    public void A_code_is_the_count_of_transitions_at_or_below_the_input() =>
        Gen.Int[1, 6]
            .SelectMany(bits => Gen.Int[0, 2 << bits].Array[(1 << bits) - 1])
            .ForAll(50, halves =>
            {
                double[] levels = [.. halves.Order().Select(half => half / 2.0)];
                int steps = levels.Length + 1;
                double[] inputs = [.. Enumerable.Range(-4, (4 * steps) + 8).Select(quarter => quarter / 4.0)];
                Assert.Equal(
                    inputs.Select(input => (double)levels.Count(level => level <= input)),
                    inputs.Select(input => MeasuredConverter.Code(input, levels, steps))
                );
            });

    [Fact]
    public void Noise_adds_to_quantisation_whatever_the_chunk_length_and_is_off_when_ideal()
    {
        var chip = new MeasuredParameters { Noise = 2, Transitions = [1, 500, 1023] };
        double[] volts = Rig.Sine(13.7, 0.4, 1000, 20_000);
        Assert.Equal(
            Rig.Run(chip, volts, 1000).Values,
            Rig.Run(chip, volts, 1000, new RunOptions { ChunkLength = 37 }).Values
        );

        double Error(Rig run) => Rig.Rms(run.Values.Select((code, n) => code + 0.5 - (1024 * (volts[n] + 0.5))));
        Assert.Equal(Math.Sqrt(4 + (1.0 / 12)), Error(Rig.Run(chip with { Transitions = [] }, volts, 1000)), 0.03);
        Assert.Equal(Math.Sqrt(1.0 / 12), Error(Rig.Run(chip, volts, 1000, new RunOptions { Ideal = true })), 0.01);
    }

    [Fact]
    public void Transitions_that_fall_or_are_too_many_are_refused()
    {
        Assert.Contains(
            "rising order",
            new MeasuredParameters { Bits = 2, Transitions = [1, 3, 2] }.Conflict(),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "`bits`",
            new MeasuredParameters { Bits = 1, Transitions = [1, 2, 3] }.Conflict(),
            StringComparison.Ordinal
        );
    }
}
