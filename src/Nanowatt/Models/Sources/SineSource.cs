using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Sources;

[BlockType(
    "sine",
    BlockRole.Source,
    "A sine wave; what is left on auto is scaled to the first block. The source of a chain that names none."
)]
internal sealed record SineSource : SourceParameters
{
    [Parameter("The tone's frequency.", Unit = "Hz", Min = 1e-4, Max = 1e10)]
    public double? Frequency { get; init; }

    [Parameter("The tone's peak.", Unit = "V", Max = 100)]
    public double? Amplitude { get; init; }

    [Parameter("The level that the tone swings about.", Unit = "V", Min = -100, Max = 100)]
    public double? Offset { get; init; }

    [Parameter("The rate at which it is computed.", Unit = "Hz", Min = 1e-2, Max = 1e11)]
    public double? SampleRate { get; init; }

    [Parameter("Its length.", Unit = "s", Min = 1e-9, Max = 1e6)]
    public double? Duration { get; init; }

    public override string Unit => "V";

    public override Recording Generate(NoiseStream random, BenchSetup? drive)
    {
        double rate = SampleRate ?? Math.Max(drive?.Rate ?? 1000, 4 * Frequency ?? 0);

        // Two primes: every sample of the 101 cycles falls on another phase, so that every code is met.
        double frequency = Frequency ?? drive?.Tone ?? rate * 101 / 9973;
        double amplitude = Amplitude ?? 0.9 * (drive?.FullScale ?? 1);
        double offset = Offset ?? drive?.Centre ?? 0;
        long length = Math.Max(1, (long)Math.Round((Duration ?? 101 / frequency) * rate));
        return new GeneratedRecording(
            $"generated {Quantity.Format(frequency, "Hz")} sine",
            [new Channel("sine", Unit, rate, length)],
            _ => Fill
        );

        void Fill(long first, Span<double> samples)
        {
            for (int i = 0; i < samples.Length; i++)
            {
                samples[i] = offset + (amplitude * double.SinPi(2 * frequency * (first + i) / rate));
            }
        }
    }
}
