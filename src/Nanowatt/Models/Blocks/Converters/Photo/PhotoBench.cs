using Nanowatt.Chains;
using Nanowatt.Results;

namespace Nanowatt.Blocks.Converters.Photo;

/// <summary>Measures a photodetector in the dark, and then in steady light over eight decades about its knee.</summary>
internal static class PhotoBench
{
    private const int DarkReadings = 1000;
    private const int Readings = 50;
    private const int LevelsPerDecade = 10;
    private const int Decades = 4;
    private const double MostFrames = 5e4;

    public static IEnumerable<Finding> Findings(PhotoParameters photo, IBenchRig rig)
    {
        IReadOnlyList<Finding> Shine(double irradiance, int readings)
        {
            // A fixed reference takes many frames for one reading.
            double expected = photo.Folds
                ? 0
                : photo.ChargeToTrip(0) / ((irradiance * photo.Response) + photo.DarkCurrent);
            double frames = Math.Min(MostFrames, readings * (1 + Math.Floor(expected * photo.SampleRate)));
            return rig.Drive(frames / photo.SampleRate, (_, samples) => samples.Fill(irradiance)).Findings;
        }

        LightFinding Read(double irradiance, int readings) =>
            Shine(irradiance, readings).OfType<LightFinding>().Single();
        var loads = Shine(photo.Knee, Readings).Where(finding => finding is not LightFinding);
        if (!rig.Wants(PhotoDatasheet.JsonKey))
        {
            return loads;
        }

        var levels = Enumerable
            .Range(-Decades * LevelsPerDecade, (2 * Decades * LevelsPerDecade) + 1)
            .Select(step => photo.Knee * Math.Pow(10, (double)step / LevelsPerDecade));
        var dark = Read(0, DarkReadings);
        var lit = levels.Select(level => (level, Read(level, Readings))).ToList();
        return loads.Prepend(new PhotoDatasheet(photo.Response, dark, lit));
    }
}
