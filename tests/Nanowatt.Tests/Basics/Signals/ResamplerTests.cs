using Nanowatt.Signals;

namespace Nanowatt.Tests.Basics.Signals;

public class ResamplerTests
{
    private static readonly SignalInfo Input = new() { Rate = 360, Unit = "V" };

    [Theory]
    [InlineData(1000, 0)]
    [InlineData(1440, 0)]
    [InlineData(128, 0.001)]
    [InlineData(1080, 0)]
    [InlineData(120, 0)]
    public void Sampling_reads_a_sine_and_its_slope_at_each_tick(double rate, double offset)
    {
        var output = Resample(Resampler.Sampling(Input, rate, slope: true, offset), Rig.Sine(140, 1, 360, 3600), 500);
        var plain = Resample(Resampler.Sampling(Input, rate, offset: offset), Rig.Sine(140, 1, 360, 3600), 500);

        Assert.Equal(10 * rate, output.Length);
        for (int n = (int)rate; n < 9 * rate; n++)
        {
            double phase = 2 * Math.PI * 140 * output.Info.TimeOf(n);
            Assert.Equal(Math.Sin(phase), output[0][n], 1e-4);
            Assert.Equal(Math.Sin(phase), plain[0][n], 1e-4);
            Assert.Equal(Math.Cos(phase), output.Slope[n] / (2 * Math.PI * 140), 0.01);
        }
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(720)]
    [InlineData(2520)]
    [InlineData(90)]
    [InlineData(3.7)]
    public void Output_does_not_depend_on_the_pieces(double rate)
    {
        double[] noise = new NoiseStream(1).Normals(2000);

        Assert.Equal(
            Resample(Resampler.Sampling(Input, rate), noise, 2000)[0],
            Resample(Resampler.Sampling(Input, rate), noise, 3)[0]
        );
    }

    private static Chunk Resample(Resampler resampler, double[] samples, int length)
    {
        var recorder = new SignalRecorder(resampler.Output);
        var piece = new Chunk(Input);
        foreach (double[] values in samples.Chunk(length))
        {
            values.CopyTo(piece.Begin(values.Length)[0]);
            piece.IsLast = piece.Position + piece.Length == samples.Length;
            recorder.Write(resampler.Process(piece));
        }

        return recorder.Signal;
    }
}
