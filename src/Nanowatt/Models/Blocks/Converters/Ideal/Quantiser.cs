using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Ideal;

[BlockType(
    "quantiser",
    BlockRole.Converter,
    "An ideal sampler and uniform quantiser: the yardstick for the real converters. It draws no power."
)]
internal sealed record QuantiserParameters : BlockParameters
{
    [Parameter("Resolution.", Min = 1, Max = 32)]
    public int Bits { get; init; } = 10;

    [Parameter("The sampling clock.", Unit = "Hz", Min = 0.01, Max = 1e10)]
    public double SampleRate { get; init; } = 1000;

    [Parameter("The input range, peak to peak, centred on 0 V.", Unit = "V", Min = 1e-6, Max = 100)]
    public double Range { get; init; } = 1;

    public override string InputUnit => "V";

    public override bool TakesManyChannels => true;

    public override double? SamplingClock => SampleRate;

    public override BenchSetup Bench => new(SampleRate, Range / 2);

    public override Block Build(BlockContext context) => new Quantiser(this, context);
}

/// <summary>Samples at the clock, and gives the number of the step that each sample lies in.</summary>
internal sealed class Quantiser : Block
{
    private readonly BlockContext context;

    private readonly Chunk codes;
    private readonly DataMeter data;
    private readonly double range;
    private readonly double steps;
    private long clipped;

    public Quantiser(QuantiserParameters parameters, BlockContext context)
    {
        this.context = context;
        range = parameters.Range;
        steps = Math.Pow(2, parameters.Bits);
        var scale = CodeScale.Spanning(parameters.Bits, -range / 2, range);
        codes = new Chunk(context.Input.Converted(parameters.SampleRate, scale));
        data = context.Data();
    }

    public override SignalInfo Output => codes.Info;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Chunk Process(Chunk input)
    {
        codes.Begin(input.Length);
        for (int channel = 0; channel < codes.Channels; channel++)
        {
            var volts = input[channel];
            var output = codes[channel];
            for (int i = 0; i < volts.Length; i++)
            {
                output[i] = Math.Clamp(Math.Floor(((volts[i] / range) + 0.5) * steps), 0, steps - 1);
                clipped += Math.Abs(volts[i]) > range / 2 ? 1 : 0;
            }
        }

        data.Count(codes);
        if (input.IsLast)
        {
            context.WarnOfClipping(clipped, data.Samples);
        }

        return codes;
    }
}
