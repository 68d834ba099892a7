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
    private readonly double noise;

    // For a loop that is too slow for its clock; in units of the reference.
    private readonly Settling? settling;
    private readonly double undecided;
    private double[] doubts = [];
    private double moved;
    private long clipped;

    public SigmaDeltaConverter(SigmaDeltaParameters parameters, BlockContext context)
    {
        this.parameters = parameters;
        this.context = context;
        data = context.Data();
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
        var circuit = context.Once(block => new SigmaDeltaCircuit(block.Design<SigmaDeltaParameters>(), block.Process));
        circuit.Report(context);
        double loss = 1 / Physics.AmplitudeFromDb(parameters.AmplifierGain);
        if (!context.Ideal)
        {
            noise = circuit.Noise;
            loss = Math.Min(1, loss + circuit.Droop);
            undecided = circuit.Undecided;
            var volts = circuit.Settling;
            settling = circuit.IsFastEnough
                ? null
                : volts with
                {
                    LinearRange = volts.LinearRange / parameters.Reference,
                };
        }

        var modulator = new SigmaDeltaModulator(parameters.Order, 1 / loss);
        modulators = [.. Enumerable.Repeat(modulator, channels)];
        decimators = [.. modulators.Select(_ => new SincDecimator(parameters.Order + 1, parameters.Oversampling))];
        held = new Chunk(sampler.Output.Scaled(1, "V") with { Channels = ["held"] });

        double lag = decimators[0].Delay + modulators[0].Delay - (parameters.Oversampling - 1);
        var scale = CodeScale.Spanning(parameters.Bits, -parameters.Range / 2, parameters.Range);
        codes = new Chunk(sampler.Output.Converted(parameters.SampleRate, scale).Delayed(lag / parameters.Clock));
    }

    public override SignalInfo Output => codes.Info;

    public override Chunk Process(Chunk input)
    {
        var sampled = sampler.Process(input);
        codes.Begin();
        codes.Resize((int)(((sampled.Position + sampled.Length) / parameters.Oversampling) - codes.Position));
        for (int channel = 0; channel < codes.Channels && sampled.Length > 0; channel++)
        {
            var volts = held.Begin(sampled.Length)[0];
            sampled[channel].CopyTo(volts);
            if (sampled.Position == 0)
            {
                Settle(channel, volts[0]);
            }

            context.Random.Fork(channel).AddNormal(sampled.Position, noise, volts);
            moved += Convert(channel, sampled.Position, volts, codes[channel]);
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
        Convert(channel, 0, [.. Enumerable.Repeat(volts, outputs * parameters.Oversampling)], new double[outputs]);
        clipped = before;
    }

    // The comparator's errors: an input that it has no time to resolve goes either way.
    private ReadOnlySpan<double> Doubts(int channel, long position, int length)
    {
        doubts = doubts.Length < length ? new double[length] : doubts;
        var draws = doubts.AsSpan(0, length);
        draws.Clear();
        context.Random.Fork("comparator").Fork(channel).AddNormal(position, undecided, draws);
        return draws;
    }

    // Returns the sum of the steps across the sampling capacitor, in units of the reference.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Convert(int channel, long position, ReadOnlySpan<double> volts, Span<double> output)
    {
        var errors = settling is null ? [] : Doubts(channel, position, volts.Length);
        var amplifier = settling.GetValueOrDefault();
        var (modulator, decimator) = (modulators[channel], decimators[channel]);
        double scale = 1 / parameters.Reference;
        double levels = Math.ScaleB(1, parameters.Bits);
        double steps = 0;
        int count = 0;
        for (int i = 0; i < volts.Length; i++)
        {
            double input = double.ClampNative(volts[i] * scale, -InputLimit, InputLimit);
            double bit;
            if (errors.IsEmpty)
            {
                bit = modulator.Step(input);
            }
            else
            {
                bit = Math.CopySign(1, modulator.Last + errors[i]);
                modulator.Step(input - amplifier.Residue(input - bit), bit);
            }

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
