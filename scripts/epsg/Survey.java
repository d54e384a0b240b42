import java.util.Locale;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.geotools.api.referencing.crs.GeographicCRS;
import org.geotools.api.referencing.crs.ProjectedCRS;
import org.geotools.referencing.CRS;

/** Prints how GeoServer's library sees each geographic and projected CRS, as a line of JSON. */
public class Survey {
  public static void main(String[] arguments) throws Exception {
    var codes = new TreeSet<Integer>();
    for (var code : CRS.getSupportedCodes("EPSG")) {
      // Longer codes are aliases, or spell the unit of the axes.
      if (code.matches("\\d{4,5}")) codes.add(Integer.valueOf(code));
    }
    for (int code : codes) {
      try {
        describe(code);
      } catch (Exception unsupported) {
        // GeoServer could not serve it either.
      }
    }
    System.exit(0);
  }

  static void describe(int code) throws Exception {
    var crs = CRS.decode("EPSG:" + code, true);
    var base = crs instanceof ProjectedCRS ? ((ProjectedCRS) crs).getBaseCRS() : (GeographicCRS) crs;
    var usage = CRS.getGeographicBoundingBox(crs);
    double west = usage.getWestBoundLongitude(), east = usage.getEastBoundLongitude();
    if (east < west) east += 360;
    double south = usage.getSouthBoundLatitude(), north = usage.getNorthBoundLatitude();
    // Off the centre, where many projections are right by chance.
    double[] lonLat = {west + 0.4 * (east - west), south + 0.6 * (north - south)};
    var image = new double[3];
    CRS.findMathTransform(CRS.decode("EPSG:4326", true), crs, true).transform(lonLat, 0, image, 0, 1);

    var order = CRS.getAxisOrder(CRS.decode("urn:ogc:def:crs:EPSG::" + code));
    System.out.printf(
        Locale.ROOT,
        "{\"code\":%d,\"geographic\":%b,\"northFirst\":%b,\"grads\":%b,\"way\":\"%s\",\"usage\":%s,\"lonLat\":%s,\"image\":%s}%n",
        code,
        crs == base,
        order == CRS.AxisOrder.NORTH_EAST,
        base.toString().contains("UNIT[\"grad"),
        wayToWgs84(base),
        list(west, south, east, north),
        list(lonLat),
        list(image[0], image[1]));
  }

  /** The steps that the library picks among those that EPSG lists, as WKT with no double quotes. */
  static String wayToWgs84(GeographicCRS crs) throws Exception {
    var steps = CRS.findMathTransform(crs, CRS.decode("EPSG:4326", true), true);
    return steps.toWKT().replace('"', '\'').replaceAll("\\s+", " ");
  }

  static String list(double... numbers) {
    return DoubleStream.of(numbers)
        .mapToObj(number -> Double.isFinite(number) ? String.valueOf(number) : "null")
        .collect(Collectors.joining(",", "[", "]"));
  }
}
