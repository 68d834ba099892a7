using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.SigmaDelta;

/// <summary>A modulator and a decimator for each channel, run clock by clock.</summary>
internal sealed class SigmaDeltaConverter : Block
{
    private const double MostClocks = 2e10;

    // An input limiter, a little outside the range, keeps the loop stable.
    private const double InputLimit = 1.05 * SigmaDeltaModulator.Depth;

    private readonly SigmaDeltaParameters parameters;
    private readonly BlockContext context;
    private readonly Resampler sampler;
    private readonly SigmaDeltaModulator[] modulators;
    private readonly SincDecimator[] decimators;
    private readonly Chunk held;
    private readonly Chunk codes;
    private readonly DataMeter data;
    private double moved;
    private long clipped;

    public SigmaDeltaConverter(SigmaDeltaParameters parameters, BlockContext context)
    {
        this.parameters = parameters;
        this.context = context;
        data = context.Data();
        ;
        int channels = context.Input.Channels.Count;
        if (parameters.Clock * context.Run.Duration * channels > MostClocks)
        {
            string clock = Quantity.Format(parameters.Clock, "Hz");
            throw context.Error(
                $"{Quantity.Duration(context.Run.Duration)} at a {clock} clock is too much to simulate. "
                    + "Lower oversampling, or take a shorter stretch with --from and --to."
            );
        }

        sampler = Resampler.Sampling(context.Input, parameters.Clock);
        var modulator = new SigmaDeltaModulator(parameters.Order, Physics.AmplitudeFromDb(parameters.AmplifierGain));
        modulators = [.. Enumerable.Repeat(modulator, channels)];
        decimators = [.. modulators.Select(_ => new SincDecimator(parameters.Order + 1, parameters.Oversampling))];
        held = new Chunk(sampler.Output.Scaled(1, "V") with { Channels = ["held"] });

        double lag = decimators[0].Delay + modulators[0].Delay - (parameters.Oversampling - 1);
        var scale = CodeScale.Spanning(parameters.Bits, -parameters.Range / 2, parameters.Range);
        codes = new Chunk(sampler.Output.Converted(parameters.SampleRate, scale).Delayed(lag / parameters.Clock));

        double current = context.Design<SigmaDeltaParameters>().AmplifierCurrent;
        context.Energy("amplifiers").Draw(channels * parameters.Supply * current);
        context.Energy("decimator").Draw(channels * parameters.Clock * parameters.DecimatorEnergy);
    }

    public override SignalInfo Output => codes.Info;

    public override Chunk Process(Chunk input)
    {
        var sampled = sampler.Process(input);
        codes.Begin();
        codes.Resize((int)(((sampled.Position + sampled.Length) / parameters.Oversampling) - codes.Position));

        // The capacitor takes kT/C once as it samples and once as it hands its charge on.
        double noise = context.Ideal ? 0 : Math.Sqrt(2) * Physics.SampledNoise(parameters.SamplingCapacitance);
        for (int channel = 0; channel < codes.Channels && sampled.Length > 0; channel++)
        {
            var volts = held.Begin(sampled.Length)[0];
            sampled[channel].CopyTo(volts);
            if (sampled.Position == 0)
            {
                Settle(channel, volts[0]);
            }

            context.Random.Fork(channel).AddNormal(sampled.Position, noise, volts);
            moved += Convert(channel, volts, codes[channel]);
        }

        data.Count(codes);
        if (input.IsLast)
        {
            double charge = moved * parameters.Reference * parameters.SamplingCapacitance;
            context.Energy("reference").Spend(charge * parameters.Supply);
            context.WarnOfClipping(clipped, data.Samples);
        }

        return codes;
    }

    // Fills the decimator with the first value, so that the output does not start with a step.
    private void Settle(int channel, double volts)
    {
        long before = clipped;
        int outputs = parameters.Order + 1 + (64 / parameters.Oversampling);
        Convert(channel, [.. Enumerable.Repeat(volts, outputs * parameters.Oversampling)], new double[outputs]);
        clipped = before;
    }

    // Returns the sum of the steps across the sampling capacitor, in units of the reference.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Convert(int channel, ReadOnlySpan<double> volts, Span<double> output)
    {
        var (modulator, decimator) = (modulators[channel], decimators[channel]);
        double scale = 1 / parameters.Reference;
        double levels = Math.ScaleB(1, parameters.Bits);
        double steps = 0;
        int count = 0;
        foreach (double volt in volts)
        {
            double input = double.ClampNative(volt * scale, -InputLimit, InputLimit);
            double bit = modulator.Step(input);
            steps += Math.Abs(input - bit);
            if (decimator.Add(double.ConvertToIntegerNative<long>(bit), out double mean))
            {
                double share = ((mean / SigmaDeltaModulator.Depth) + 1) / 2;
                output[count++] = Math.Clamp(Math.Floor(share * levels), 0, levels - 1);
                clipped += Math.Abs(mean) > SigmaDeltaModulator.Depth ? 1 : 0;
            }
        }

        (modulators[channel], decimators[channel]) = (modulator, decimator);
        return steps;
    }
}
