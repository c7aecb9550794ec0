# NEO4J_PASSWORD=... WHYRANK_TOKEN=... docker compose -f docker/compose.yaml up
services:
  # The image's own NEO4J_AUTH cannot hold a password with a slash.
  password:
    image: neo4j:5.26-community
    command: ["neo4j-admin", "dbms", "set-initial-password", "--", "${NEO4J_PASSWORD:?set NEO4J_PASSWORD}"]
    volumes: ["neo4j:/data"]

  neo4j:
    image: neo4j:5.26-community
    environment:
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
    ports: ["127.0.0.1:7474:7474", "127.0.0.1:7687:7687"]
    volumes: ["neo4j:/data"]
    depends_on:
      password: {condition: service_completed_successfully}
    healthcheck:
      test: ["CMD", "wget", "--quiet", "--spider", "http://127.0.0.1:7474"]
      interval: 5s
      retries: 30

  whyrank:
    build: {context: .., dockerfile: docker/Dockerfile}
    command: ["serve", "--host", "0.0.0.0", "--service", "http://whyrank:8765",
              "--browser-url", "http://127.0.0.1:7474/browser/"]
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?set NEO4J_PASSWORD}
      WHYRANK_TOKEN: ${WHYRANK_TOKEN:?set WHYRANK_TOKEN}
      WHYRANK_READ_TOKEN: ${WHYRANK_READ_TOKEN:-}
    ports: ["127.0.0.1:8765:8765"]
    volumes: ["whyrank:/data"]
    depends_on:
      neo4j: {condition: service_healthy}

volumes:
  neo4j:
  whyrank:
