export interface Place {
  /** "Hanoi, VN" */
  name: string;
  latitude: number;
  longitude: number;
  /** How far off the location file says that it may be. */
  radiusKm?: number;
}

/** Where an account last completed a sign-in or step-up. */
export interface Sighting extends Place {
  at: number;
}

export type Locate = (ip: string) => Promise<Place | null>;

const EARTH_RADIUS_KM = 6371;

/** The least that two places can be apart, given how well each is known. */
export function distanceKm(a: Place, b: Place): number {
  const radians = (degrees: number) => (degrees * Math.PI) / 180;
  const haversine = (degrees: number) => Math.sin(radians(degrees) / 2) ** 2;
  const h =
    haversine(b.latitude - a.latitude) +
    Math.cos(radians(a.latitude)) * Math.cos(radians(b.latitude)) * haversine(b.longitude - a.longitude);
  const betweenCentres = 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(1, h)));
  return Math.max(0, betweenCentres - (a.radiusKm ?? 0) - (b.radiusKm ?? 0));
}
