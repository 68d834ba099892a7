using System.Numerics;
using Nanowatt.Measurements.Spectra;
using Nanowatt.Signals;

namespace Nanowatt.Benches;

/// <summary>Equal tones about the middle of a fixture's input range, with their exact slope.</summary>
/// <param name="fixture">What is driven.</param>
/// <param name="frequencies">The tones in hertz.</param>
/// <param name="level">The peak of their sum in dBFS.</param>
internal sealed class ToneGenerator(Fixture fixture, double[] frequencies, double level)
{
    // Radians. At zero phase a coherent tone's samples pair up in level, and some fall exactly on the middle threshold.
    private const double Phase = 0.3;

    private readonly Sinusoid[] sinusoids = Array.ConvertAll(frequencies, frequency => new Sinusoid(
        frequency / fixture.Source.Rate
    ));

    public double[] Frequencies => frequencies;

    public double Level => level;

    /// <summary>Each tone's peak.</summary>
    public double Peak { get; } = fixture.Setup.FullScale * Physics.AmplitudeFromDb(level) / frequencies.Length;

    public void Fill(Chunk piece)
    {
        var values = piece[0];
        var slopes = piece.Info.HasSlope ? piece.Slope : default;
        var amplitude = new Complex(Peak * Math.Sin(Phase), Peak * Math.Cos(Phase));
        values.Fill(fixture.Setup.Centre);
        slopes.Clear();
        for (int k = 0; k < sinusoids.Length; k++)
        {
            sinusoids[k].Add(amplitude, values, piece.Position);
            sinusoids[k].Add(amplitude * new Complex(0, -2 * Math.PI * frequencies[k]), slopes, piece.Position);
        }

        if (fixture.Setup.Modulate is { } modulate)
        {
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = modulate(piece.Info.TimeOf(piece.Position + i), values[i]);
            }
        }
    }
}
